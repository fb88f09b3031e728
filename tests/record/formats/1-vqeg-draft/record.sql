-- Simulated votes. Group 1 has finished, and group 2 was stopped in mid-session.
BEGIN TRANSACTION;
CREATE TABLE completions (showing INTEGER PRIMARY KEY REFERENCES showings, at TEXT NOT NULL);
INSERT INTO "completions" VALUES(1,'2026-12-23T20:09:08.111+00:00');
INSERT INTO "completions" VALUES(2,'2026-12-23T20:09:08.118+00:00');
INSERT INTO "completions" VALUES(3,'2026-12-23T20:09:08.121+00:00');
INSERT INTO "completions" VALUES(4,'2026-12-23T20:09:08.124+00:00');
INSERT INTO "completions" VALUES(5,'2026-12-23T20:09:08.142+00:00');
INSERT INTO "completions" VALUES(6,'2026-12-23T20:09:08.146+00:00');
INSERT INTO "completions" VALUES(7,'2026-12-23T20:09:08.150+00:00');
INSERT INTO "completions" VALUES(8,'2026-12-23T20:09:08.154+00:00');
INSERT INTO "completions" VALUES(9,'2026-12-23T20:09:08.171+00:00');
INSERT INTO "completions" VALUES(10,'2026-12-23T20:09:08.177+00:00');
INSERT INTO "completions" VALUES(11,'2026-12-23T20:09:08.180+00:00');
CREATE TABLE events (
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, run INTEGER REFERENCES runs, kind TEXT NOT NULL,
        detail TEXT NOT NULL
    );
INSERT INTO "events" VALUES(1,'2026-12-23T20:09:08.108+00:00',1,'warning','Trials between two of one source should be at least 2, and is 1: the rule is relaxed by 1. You could add sources.');
INSERT INTO "events" VALUES(2,'2026-12-23T20:09:08.108+00:00',1,'warning','SP or PS in a row should be at most 2, and is 3: the rule is relaxed by 1. You could add sources.');
INSERT INTO "events" VALUES(3,'2026-12-23T20:09:08.108+00:00',1,'warning','Difference between SP and PS in a session should be at most 1, and is 3: the rule is relaxed by 2. You could change design.sessions.');
CREATE TABLE frames (
        showing INTEGER NOT NULL REFERENCES showings, number INTEGER NOT NULL, due REAL NOT NULL,
        actual REAL NOT NULL, state TEXT NOT NULL, PRIMARY KEY (showing, number)
    ) WITHOUT ROWID;
INSERT INTO "frames" VALUES(1,0,0.0,0.0,'shown');
INSERT INTO "frames" VALUES(1,1,0.5,0.5,'shown');
INSERT INTO "frames" VALUES(1,2,1.0,1.0,'shown');
INSERT INTO "frames" VALUES(1,3,1.5,1.5,'shown');
INSERT INTO "frames" VALUES(1,4,2.0,2.0,'shown');
INSERT INTO "frames" VALUES(2,0,4.0,4.0,'shown');
INSERT INTO "frames" VALUES(2,1,4.5,4.5,'shown');
INSERT INTO "frames" VALUES(2,2,5.0,5.0,'shown');
INSERT INTO "frames" VALUES(2,3,5.5,5.5,'shown');
INSERT INTO "frames" VALUES(2,4,6.0,6.0,'shown');
INSERT INTO "frames" VALUES(3,0,8.0,8.0,'shown');
INSERT INTO "frames" VALUES(3,1,8.5,8.5,'shown');
INSERT INTO "frames" VALUES(3,2,9.0,9.0,'shown');
INSERT INTO "frames" VALUES(3,3,9.5,9.5,'shown');
INSERT INTO "frames" VALUES(3,4,10.0,10.0,'shown');
INSERT INTO "frames" VALUES(4,0,12.0,12.0,'shown');
INSERT INTO "frames" VALUES(4,1,12.5,12.5,'shown');
INSERT INTO "frames" VALUES(4,2,13.0,13.0,'shown');
INSERT INTO "frames" VALUES(4,3,13.5,13.5,'shown');
INSERT INTO "frames" VALUES(4,4,14.0,14.0,'shown');
INSERT INTO "frames" VALUES(5,0,0.5,0.5,'shown');
INSERT INTO "frames" VALUES(5,1,1.0,1.0,'shown');
INSERT INTO "frames" VALUES(5,2,1.5,1.5,'shown');
INSERT INTO "frames" VALUES(5,3,2.0,2.0,'shown');
INSERT INTO "frames" VALUES(5,4,2.5,2.5,'shown');
INSERT INTO "frames" VALUES(6,0,4.5,4.5,'shown');
INSERT INTO "frames" VALUES(6,1,5.0,5.0,'shown');
INSERT INTO "frames" VALUES(6,2,5.5,5.5,'shown');
INSERT INTO "frames" VALUES(6,3,6.0,6.0,'shown');
INSERT INTO "frames" VALUES(6,4,6.5,6.5,'shown');
INSERT INTO "frames" VALUES(7,0,8.5,8.5,'shown');
INSERT INTO "frames" VALUES(7,1,9.0,9.0,'shown');
INSERT INTO "frames" VALUES(7,2,9.5,9.5,'shown');
INSERT INTO "frames" VALUES(7,3,10.0,10.0,'shown');
INSERT INTO "frames" VALUES(7,4,10.5,10.5,'shown');
INSERT INTO "frames" VALUES(8,0,12.5,12.5,'shown');
INSERT INTO "frames" VALUES(8,1,13.0,13.0,'shown');
INSERT INTO "frames" VALUES(8,2,13.5,13.5,'shown');
INSERT INTO "frames" VALUES(8,3,14.0,14.0,'shown');
INSERT INTO "frames" VALUES(8,4,14.5,14.5,'shown');
INSERT INTO "frames" VALUES(9,0,0.0,0.0,'shown');
INSERT INTO "frames" VALUES(9,1,0.5,0.5,'shown');
INSERT INTO "frames" VALUES(9,2,1.0,1.0,'shown');
INSERT INTO "frames" VALUES(9,3,1.5,1.5,'shown');
INSERT INTO "frames" VALUES(9,4,2.0,2.0,'shown');
INSERT INTO "frames" VALUES(10,0,4.0,4.0,'shown');
INSERT INTO "frames" VALUES(10,1,4.5,4.5,'shown');
INSERT INTO "frames" VALUES(10,2,5.0,5.0,'shown');
INSERT INTO "frames" VALUES(10,3,5.5,5.5,'shown');
INSERT INTO "frames" VALUES(10,4,6.0,6.0,'shown');
INSERT INTO "frames" VALUES(11,0,8.0,8.0,'shown');
INSERT INTO "frames" VALUES(11,1,8.5,8.5,'shown');
INSERT INTO "frames" VALUES(11,2,9.0,9.0,'shown');
INSERT INTO "frames" VALUES(11,3,9.5,9.5,'shown');
INSERT INTO "frames" VALUES(11,4,10.0,10.0,'shown');
INSERT INTO "frames" VALUES(12,0,12.0,12.0,'shown');
CREATE TABLE plans (id INTEGER PRIMARY KEY, at TEXT NOT NULL, seed INTEGER NOT NULL, settings TEXT NOT NULL);
INSERT INTO "plans" VALUES(1,'2026-12-23T20:09:08.093+00:00',1,'{"name":"T","preset":"vqeg-draft","method":"dscqs","lab":1,"range":"low","tape":1,"language":"en","instructions":null,"material":{"sources":["1","2"],"hrcs":["1","2"],"training":["3"],"reference":"clips/src{source}_ref.y4m","processed":"clips/src{source}_hrc{hrc}.y4m","pairs":null,"training_pairs":null,"trim":0,"format":null,"size":null,"rate":null,"pixels":null,"scan":null,"matrix":null,"levels":null},"design":{"sessions":2,"stabilization":1,"randomizations":1,"repeats":1,"training_trials":1,"hidden_reference":false,"source_gap":2,"hrc_run":2,"order_run":2,"succession":0,"session_orders":"fixed","split_size":12,"split_share":null,"seed":1},"timing":{"gap":0.0,"vote":0.5,"stabilization":20.0,"still":8.0,"break_minutes":0.0,"session_minutes":30.0,"training_minutes":null},"picture":{"grey":79,"border":0,"viewing_distance":5.0},"viewers":{"needed":20,"failed_votes":null,"acuity":0.5,"rest_months":4,"seats_per_monitor":3},"files":{"subject_number":"{lab}{subject:03}","last_subject":999,"subject_columns":["Subject Number","Tape Number","Month","Day","Year","Age","Gender"],"year_digits":2},"analysis":{"screening":"bt500","reference_removal":"difference","first_offset":21,"clip_offsets":[],"max_delay":5,"window":20,"shift_limit":0.2,"inversion_limit":0.1,"equal_z":1.6},"statistics":{"search_x":16,"search_y":8},"alignment":{"delay":0,"shift_x":0.1,"shift_y":0.1,"chroma_shift":0.4,"drift":0.2,"stretch":1.0,"peak_level":1.0,"black_level":1.0,"chroma_level":1.0,"crop_x":null,"crop_y":null,"dropped_frames":0},"register":{}}');
CREATE TABLE readings (
        run INTEGER NOT NULL REFERENCES runs, time REAL NOT NULL, seat INTEGER NOT NULL, scale TEXT NOT NULL,
        position REAL, moved INTEGER NOT NULL
    );
INSERT INTO "readings" VALUES(1,1.5,1,'A',8.45104795427035639966e+01,1);
INSERT INTO "readings" VALUES(1,1.5,1,'B',3.32781619511084230116e+01,1);
INSERT INTO "readings" VALUES(2,5.5,1,'A',1.95860283061552067351e+01,1);
INSERT INTO "readings" VALUES(2,5.5,1,'B',8.99529005330310695888e+01,1);
INSERT INTO "readings" VALUES(2,9.5,1,'A',6.24155995621246404434e+01,1);
INSERT INTO "readings" VALUES(2,9.5,1,'B',8.53866759941794839505e+01,1);
INSERT INTO "readings" VALUES(2,13.5,1,'A',2.31223881667004604878e+01,1);
INSERT INTO "readings" VALUES(2,13.5,1,'B',9.04318788323179205673e+01,1);
INSERT INTO "readings" VALUES(3,2.0,1,'A',8.60576659650512851805e+01,1);
INSERT INTO "readings" VALUES(3,2.0,1,'B',3.58135053618274241666e+01,1);
INSERT INTO "readings" VALUES(3,6.0,1,'A',8.974605125671791939e+01,1);
INSERT INTO "readings" VALUES(3,6.0,1,'B',5.84816522222491883562e+01,1);
INSERT INTO "readings" VALUES(3,10.0,1,'A',8.38782566910795850372e+01,1);
INSERT INTO "readings" VALUES(3,10.0,1,'B',3.8970065467951066295e+01,1);
INSERT INTO "readings" VALUES(3,14.0,1,'A',2.87182753327391964148e+01,1);
INSERT INTO "readings" VALUES(3,14.0,1,'B',8.17344560997776739021e+01,1);
INSERT INTO "readings" VALUES(4,1.5,1,'A',7.11922420342459787417e+01,1);
INSERT INTO "readings" VALUES(4,1.5,1,'B',2.27171758067740441337e+01,1);
INSERT INTO "readings" VALUES(5,5.5,1,'A',6.5041699293273609328e+00,1);
INSERT INTO "readings" VALUES(5,5.5,1,'B',7.50253651458729819978e+01,1);
INSERT INTO "readings" VALUES(5,9.5,1,'A',5.19767145579594753729e+01,1);
INSERT INTO "readings" VALUES(5,9.5,1,'B',8.17667227400652620906e+01,1);
CREATE TABLE runs (
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, plan INTEGER NOT NULL REFERENCES plans,
        "group" INTEGER NOT NULL, session INTEGER NOT NULL, simulated INTEGER NOT NULL,
        seats TEXT NOT NULL, details TEXT NOT NULL
    );
INSERT INTO "runs" VALUES(1,'2026-12-23T20:09:08.107+00:00',1,1,0,1,'{"1": 1}','{"midgrey": "0.1.0", "language": "en", "timing": {"gap": 0.0, "vote": 0.5, "stabilization": 20.0, "still": 8.0, "break_minutes": 0.0, "session_minutes": 30.0, "training_minutes": null}, "picture": {"grey": 79, "border": 0, "viewing_distance": 5.0, "trim": 0}, "paper_seats": [], "monitors": [], "display": {"output": "none"}, "sliders": [{"kind": "simulated"}], "sound": []}');
INSERT INTO "runs" VALUES(2,'2026-12-23T20:09:08.114+00:00',1,1,1,1,'{"1": 1}','{"midgrey": "0.1.0", "language": "en", "timing": {"gap": 0.0, "vote": 0.5, "stabilization": 20.0, "still": 8.0, "break_minutes": 0.0, "session_minutes": 30.0, "training_minutes": null}, "picture": {"grey": 79, "border": 0, "viewing_distance": 5.0, "trim": 0}, "paper_seats": [], "monitors": [], "display": {"output": "none"}, "sliders": [{"kind": "simulated"}], "sound": []}');
INSERT INTO "runs" VALUES(3,'2026-12-23T20:09:08.137+00:00',1,1,2,1,'{"1": 1}','{"midgrey": "0.1.0", "language": "en", "timing": {"gap": 0.0, "vote": 0.5, "stabilization": 20.0, "still": 8.0, "break_minutes": 0.0, "session_minutes": 30.0, "training_minutes": null}, "picture": {"grey": 79, "border": 0, "viewing_distance": 5.0, "trim": 0}, "paper_seats": [], "monitors": [], "display": {"output": "none"}, "sliders": [{"kind": "simulated"}], "sound": []}');
INSERT INTO "runs" VALUES(4,'2026-12-23T20:09:08.167+00:00',1,2,0,1,'{"1": 2}','{"midgrey": "0.1.0", "language": "en", "timing": {"gap": 0.0, "vote": 0.5, "stabilization": 20.0, "still": 8.0, "break_minutes": 0.0, "session_minutes": 30.0, "training_minutes": null}, "picture": {"grey": 79, "border": 0, "viewing_distance": 5.0, "trim": 0}, "paper_seats": [], "monitors": [], "display": {"output": "none"}, "sliders": [{"kind": "simulated"}], "sound": []}');
INSERT INTO "runs" VALUES(5,'2026-12-23T20:09:08.173+00:00',1,2,1,1,'{"1": 2}','{"midgrey": "0.1.0", "language": "en", "timing": {"gap": 0.0, "vote": 0.5, "stabilization": 20.0, "still": 8.0, "break_minutes": 0.0, "session_minutes": 30.0, "training_minutes": null}, "picture": {"grey": 79, "border": 0, "viewing_distance": 5.0, "trim": 0}, "paper_seats": [], "monitors": [], "display": {"output": "none"}, "sliders": [{"kind": "simulated"}], "sound": []}');
CREATE TABLE showings (
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, run INTEGER NOT NULL REFERENCES runs,
        trial INTEGER NOT NULL REFERENCES trials, first_frame INTEGER NOT NULL, frames INTEGER NOT NULL,
        rate TEXT NOT NULL
    );
INSERT INTO "showings" VALUES(1,'2026-12-23T20:09:08.110+00:00',1,1,0,5,'2');
INSERT INTO "showings" VALUES(2,'2026-12-23T20:09:08.116+00:00',2,2,0,5,'2');
INSERT INTO "showings" VALUES(3,'2026-12-23T20:09:08.120+00:00',2,3,5,5,'2');
INSERT INTO "showings" VALUES(4,'2026-12-23T20:09:08.123+00:00',2,4,10,5,'2');
INSERT INTO "showings" VALUES(5,'2026-12-23T20:09:08.141+00:00',3,5,0,5,'2');
INSERT INTO "showings" VALUES(6,'2026-12-23T20:09:08.145+00:00',3,6,5,5,'2');
INSERT INTO "showings" VALUES(7,'2026-12-23T20:09:08.149+00:00',3,7,10,5,'2');
INSERT INTO "showings" VALUES(8,'2026-12-23T20:09:08.152+00:00',3,8,15,5,'2');
INSERT INTO "showings" VALUES(9,'2026-12-23T20:09:08.169+00:00',4,1,0,5,'2');
INSERT INTO "showings" VALUES(10,'2026-12-23T20:09:08.175+00:00',5,2,0,5,'2');
INSERT INTO "showings" VALUES(11,'2026-12-23T20:09:08.179+00:00',5,3,5,5,'2');
INSERT INTO "showings" VALUES(12,'2026-12-23T20:09:08.182+00:00',5,4,10,5,'2');
CREATE TABLE trials (
        id INTEGER PRIMARY KEY, plan INTEGER NOT NULL REFERENCES plans, randomization INTEGER NOT NULL,
        session INTEGER NOT NULL, number INTEGER NOT NULL, kind TEXT NOT NULL, source TEXT NOT NULL,
        hrc TEXT NOT NULL, "order" TEXT NOT NULL, UNIQUE (plan, randomization, session, number)
    );
INSERT INTO "trials" VALUES(1,1,1,0,1,'training','3','1','SP');
INSERT INTO "trials" VALUES(2,1,1,1,1,'stabilization','1','1','PS');
INSERT INTO "trials" VALUES(3,1,1,1,2,'test','2','2','PS');
INSERT INTO "trials" VALUES(4,1,1,1,3,'test','1','1','PS');
INSERT INTO "trials" VALUES(5,1,1,2,1,'stabilization','2','1','SP');
INSERT INTO "trials" VALUES(6,1,1,2,2,'test','1','2','SP');
INSERT INTO "trials" VALUES(7,1,1,2,3,'test','2','1','SP');
INSERT INTO "trials" VALUES(8,1,1,2,4,'repeat','1','1','PS');
CREATE TABLE viewers (
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, subject INTEGER NOT NULL,
        details TEXT  -- JSON, or NULL for a viewer who was taken off
    );
INSERT INTO "viewers" VALUES(1,'2026-12-23T20:09:08.096+00:00',1,'{"subject": 1, "group": 1, "seat": 1, "age": 21, "gender": 2, "acuity": null, "colour_vision": null, "contrast": null, "language": null, "expert": null, "last_test": null, "enrolled": "2026-12-23"}');
INSERT INTO "viewers" VALUES(2,'2026-12-23T20:09:08.097+00:00',2,'{"subject": 2, "group": 2, "seat": 1, "age": 22, "gender": 1, "acuity": null, "colour_vision": null, "contrast": null, "language": null, "expert": null, "last_test": null, "enrolled": "2026-12-23"}');
CREATE TABLE votes (
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, showing INTEGER NOT NULL REFERENCES showings,
        subject INTEGER NOT NULL, shown TEXT NOT NULL, "offset" INTEGER, score REAL, origin TEXT NOT NULL
    );
INSERT INTO "votes" VALUES(1,'2026-12-23T20:09:08.111+00:00',1,1,'source',NULL,8.45104795427035639966e+01,'simulated');
INSERT INTO "votes" VALUES(2,'2026-12-23T20:09:08.111+00:00',1,1,'processed',NULL,3.32781619511084230116e+01,'simulated');
INSERT INTO "votes" VALUES(3,'2026-12-23T20:09:08.118+00:00',2,1,'processed',NULL,1.95860283061552067351e+01,'simulated');
INSERT INTO "votes" VALUES(4,'2026-12-23T20:09:08.118+00:00',2,1,'source',NULL,8.99529005330310695888e+01,'simulated');
INSERT INTO "votes" VALUES(5,'2026-12-23T20:09:08.121+00:00',3,1,'processed',NULL,6.24155995621246404434e+01,'simulated');
INSERT INTO "votes" VALUES(6,'2026-12-23T20:09:08.121+00:00',3,1,'source',NULL,8.53866759941794839505e+01,'simulated');
INSERT INTO "votes" VALUES(7,'2026-12-23T20:09:08.124+00:00',4,1,'processed',NULL,2.31223881667004604878e+01,'simulated');
INSERT INTO "votes" VALUES(8,'2026-12-23T20:09:08.124+00:00',4,1,'source',NULL,9.04318788323179205673e+01,'simulated');
INSERT INTO "votes" VALUES(9,'2026-12-23T20:09:08.142+00:00',5,1,'source',NULL,8.60576659650512851805e+01,'simulated');
INSERT INTO "votes" VALUES(10,'2026-12-23T20:09:08.142+00:00',5,1,'processed',NULL,3.58135053618274241666e+01,'simulated');
INSERT INTO "votes" VALUES(11,'2026-12-23T20:09:08.146+00:00',6,1,'source',NULL,8.974605125671791939e+01,'simulated');
INSERT INTO "votes" VALUES(12,'2026-12-23T20:09:08.146+00:00',6,1,'processed',NULL,5.84816522222491883562e+01,'simulated');
INSERT INTO "votes" VALUES(13,'2026-12-23T20:09:08.150+00:00',7,1,'source',NULL,8.38782566910795850372e+01,'simulated');
INSERT INTO "votes" VALUES(14,'2026-12-23T20:09:08.150+00:00',7,1,'processed',NULL,3.8970065467951066295e+01,'simulated');
INSERT INTO "votes" VALUES(15,'2026-12-23T20:09:08.154+00:00',8,1,'processed',NULL,2.87182753327391964148e+01,'simulated');
INSERT INTO "votes" VALUES(16,'2026-12-23T20:09:08.154+00:00',8,1,'source',NULL,8.17344560997776739021e+01,'simulated');
INSERT INTO "votes" VALUES(17,'2026-12-23T20:09:08.170+00:00',9,2,'source',NULL,7.11922420342459787417e+01,'simulated');
INSERT INTO "votes" VALUES(18,'2026-12-23T20:09:08.170+00:00',9,2,'processed',NULL,2.27171758067740441337e+01,'simulated');
INSERT INTO "votes" VALUES(19,'2026-12-23T20:09:08.177+00:00',10,2,'processed',NULL,6.5041699293273609328e+00,'simulated');
INSERT INTO "votes" VALUES(20,'2026-12-23T20:09:08.177+00:00',10,2,'source',NULL,7.50253651458729819978e+01,'simulated');
INSERT INTO "votes" VALUES(21,'2026-12-23T20:09:08.180+00:00',11,2,'processed',NULL,5.19767145579594753729e+01,'simulated');
INSERT INTO "votes" VALUES(22,'2026-12-23T20:09:08.180+00:00',11,2,'source',NULL,8.17667227400652620906e+01,'simulated');
CREATE INDEX dropped_frames ON frames (showing) WHERE state = 'dropped';
CREATE INDEX votes_by_showing ON votes (showing, subject);
COMMIT;
PRAGMA application_id = 1296519769;
PRAGMA user_version = 1;
