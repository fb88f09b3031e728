-- Simulated votes. Group 1 has finished, and group 2 was stopped in mid-session.
BEGIN TRANSACTION;
CREATE TABLE completions (showing INTEGER PRIMARY KEY REFERENCES showings, at TEXT NOT NULL);
INSERT INTO "completions" VALUES(1,'2026-12-23T20:09:08.348+00:00');
INSERT INTO "completions" VALUES(2,'2026-12-23T20:09:08.353+00:00');
INSERT INTO "completions" VALUES(3,'2026-12-23T20:09:08.355+00:00');
INSERT INTO "completions" VALUES(4,'2026-12-23T20:09:08.355+00:00');
INSERT INTO "completions" VALUES(5,'2026-12-23T20:09:08.355+00:00');
INSERT INTO "completions" VALUES(6,'2026-12-23T20:09:08.370+00:00');
INSERT INTO "completions" VALUES(7,'2026-12-23T20:09:08.371+00:00');
INSERT INTO "completions" VALUES(8,'2026-12-23T20:09:08.372+00:00');
INSERT INTO "completions" VALUES(9,'2026-12-23T20:09:08.372+00:00');
INSERT INTO "completions" VALUES(10,'2026-12-23T20:09:08.385+00:00');
INSERT INTO "completions" VALUES(11,'2026-12-23T20:09:08.390+00:00');
CREATE TABLE events (
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, run INTEGER REFERENCES runs, kind TEXT NOT NULL,
        detail TEXT NOT NULL
    );
INSERT INTO "events" VALUES(1,'2026-12-23T20:09:08.346+00:00',1,'warning','The training lasts 0.0 minutes, and the test plan asks for 3 to 8.');
INSERT INTO "events" VALUES(2,'2026-12-23T20:09:08.346+00:00',1,'warning','Trials between two of one source should be at least 2, and is 1: the rule is relaxed by 1. You could add sources.');
INSERT INTO "events" VALUES(3,'2026-12-23T20:09:08.383+00:00',4,'warning','The training lasts 0.0 minutes, and the test plan asks for 3 to 8.');
CREATE TABLE frames (
        showing INTEGER NOT NULL REFERENCES showings, number INTEGER NOT NULL, due REAL NOT NULL,
        actual REAL NOT NULL, state TEXT NOT NULL, PRIMARY KEY (showing, number)
    ) WITHOUT ROWID;
INSERT INTO "frames" VALUES(1,0,0.0,0.0,'shown');
INSERT INTO "frames" VALUES(1,1,0.5,0.5,'shown');
INSERT INTO "frames" VALUES(2,0,2.0,2.0,'shown');
INSERT INTO "frames" VALUES(2,1,2.5,2.5,'shown');
INSERT INTO "frames" VALUES(3,0,3.0,3.0,'shown');
INSERT INTO "frames" VALUES(3,1,3.5,3.5,'shown');
INSERT INTO "frames" VALUES(4,0,4.0,4.0,'shown');
INSERT INTO "frames" VALUES(4,1,4.5,4.5,'shown');
INSERT INTO "frames" VALUES(5,0,5.0,5.0,'shown');
INSERT INTO "frames" VALUES(5,1,5.5,5.5,'shown');
INSERT INTO "frames" VALUES(6,0,0.0,0.0,'shown');
INSERT INTO "frames" VALUES(6,1,0.5,0.5,'shown');
INSERT INTO "frames" VALUES(7,0,1.0,1.0,'shown');
INSERT INTO "frames" VALUES(7,1,1.5,1.5,'shown');
INSERT INTO "frames" VALUES(8,0,2.0,2.0,'shown');
INSERT INTO "frames" VALUES(8,1,2.5,2.5,'shown');
INSERT INTO "frames" VALUES(9,0,3.0,3.0,'shown');
INSERT INTO "frames" VALUES(9,1,3.5,3.5,'shown');
INSERT INTO "frames" VALUES(10,0,0.0,0.0,'shown');
INSERT INTO "frames" VALUES(10,1,0.5,0.5,'shown');
INSERT INTO "frames" VALUES(11,0,2.0,2.0,'shown');
INSERT INTO "frames" VALUES(11,1,2.5,2.5,'shown');
INSERT INTO "frames" VALUES(12,0,3.0,3.0,'shown');
INSERT INTO "frames" VALUES(12,1,3.5,3.5,'shown');
CREATE TABLE plans (id INTEGER PRIMARY KEY, at TEXT NOT NULL, seed INTEGER NOT NULL, settings TEXT NOT NULL);
INSERT INTO "plans" VALUES(1,'2026-12-23T20:09:08.332+00:00',1,'{"name":"T","preset":"rrnr-tv","method":"sscqe","lab":1,"range":"low","tape":1,"language":"en","instructions":null,"material":{"sources":["1","2"],"hrcs":["1","2"],"training":["3"],"reference":"clips/src{source}_ref.y4m","processed":"clips/src{source}_hrc{hrc}.y4m","pairs":null,"training_pairs":null,"trim":0,"format":null,"size":null,"rate":null,"pixels":null,"scan":null,"matrix":null,"levels":null},"design":{"sessions":2,"stabilization":1,"randomizations":2,"repeats":0,"training_trials":1,"hidden_reference":true,"source_gap":2,"hrc_run":2,"order_run":0,"succession":0,"session_orders":"rotated","split_size":0,"split_share":null,"seed":1},"timing":{"gap":0.0,"vote":0.5,"stabilization":20.0,"still":8.0,"break_minutes":0.0,"session_minutes":30.0,"training_minutes":[3.0,8.0]},"picture":{"grey":79,"border":0,"viewing_distance":4.0},"viewers":{"needed":24,"failed_votes":null,"acuity":1.0,"rest_months":4,"seats_per_monitor":3},"files":{"subject_number":"{subject}","last_subject":9999,"subject_columns":["Lab Number","Subject Number","Month","Day","Year","Age","Gender"],"year_digits":4},"analysis":{"screening":"bt500","reference_removal":"difference","first_offset":21,"clip_offsets":[],"max_delay":5,"window":20,"shift_limit":0.2,"inversion_limit":0.1,"equal_z":1.6},"statistics":{"search_x":16,"search_y":8},"alignment":{"delay":2,"shift_x":1.0,"shift_y":1.0,"chroma_shift":1.0,"drift":0.5,"stretch":1.0,"peak_level":10.0,"black_level":10.0,"chroma_level":null,"crop_x":30,"crop_y":20,"dropped_frames":null},"register":{}}');
CREATE TABLE readings (
        run INTEGER NOT NULL REFERENCES runs, time REAL NOT NULL, seat INTEGER NOT NULL, scale TEXT NOT NULL,
        position REAL, moved INTEGER NOT NULL
    );
INSERT INTO "readings" VALUES(1,0.0,1,'A',50.0,1);
INSERT INTO "readings" VALUES(1,0.2,1,'A',50.0,1);
INSERT INTO "readings" VALUES(1,0.4,1,'A',50.0,1);
INSERT INTO "readings" VALUES(1,6.00000000000000088817e-01,1,'A',50.0,1);
INSERT INTO "readings" VALUES(1,0.8,1,'A',50.0,1);
INSERT INTO "readings" VALUES(1,1.0,1,'A',50.0,1);
INSERT INTO "readings" VALUES(2,2.0,1,'A',50.0,1);
INSERT INTO "readings" VALUES(2,2.2,1,'A',50.0,1);
INSERT INTO "readings" VALUES(2,2.4,1,'A',50.0,1);
INSERT INTO "readings" VALUES(2,2.6,1,'A',50.0,1);
INSERT INTO "readings" VALUES(2,2.8,1,'A',50.0,1);
INSERT INTO "readings" VALUES(2,3.0,1,'A',50.0,1);
INSERT INTO "readings" VALUES(2,3.0,1,'A',50.0,1);
INSERT INTO "readings" VALUES(2,3.2,1,'A',50.0,1);
INSERT INTO "readings" VALUES(2,3.4,1,'A',50.0,1);
INSERT INTO "readings" VALUES(2,3.6,1,'A',50.0,1);
INSERT INTO "readings" VALUES(2,3.8,1,'A',50.0,1);
INSERT INTO "readings" VALUES(2,4.0,1,'A',50.0,1);
INSERT INTO "readings" VALUES(2,4.0,1,'A',50.0,1);
INSERT INTO "readings" VALUES(2,4.2,1,'A',50.0,1);
INSERT INTO "readings" VALUES(2,4.4,1,'A',50.0,1);
INSERT INTO "readings" VALUES(2,4.6,1,'A',50.0,1);
INSERT INTO "readings" VALUES(2,4.8,1,'A',50.0,1);
INSERT INTO "readings" VALUES(2,5.0,1,'A',50.0,1);
INSERT INTO "readings" VALUES(2,5.0,1,'A',50.0,1);
INSERT INTO "readings" VALUES(2,5.2,1,'A',50.0,1);
INSERT INTO "readings" VALUES(2,5.4,1,'A',50.0,1);
INSERT INTO "readings" VALUES(2,5.6,1,'A',50.0,1);
INSERT INTO "readings" VALUES(2,5.8,1,'A',50.0,1);
INSERT INTO "readings" VALUES(2,6.0,1,'A',50.0,1);
INSERT INTO "readings" VALUES(3,0.0,1,'A',50.0,1);
INSERT INTO "readings" VALUES(3,0.2,1,'A',50.0,1);
INSERT INTO "readings" VALUES(3,0.4,1,'A',50.0,1);
INSERT INTO "readings" VALUES(3,6.00000000000000088817e-01,1,'A',50.0,1);
INSERT INTO "readings" VALUES(3,0.8,1,'A',50.0,1);
INSERT INTO "readings" VALUES(3,1.0,1,'A',50.0,1);
INSERT INTO "readings" VALUES(3,1.0,1,'A',50.0,1);
INSERT INTO "readings" VALUES(3,1.2,1,'A',50.0,1);
INSERT INTO "readings" VALUES(3,1.4,1,'A',50.0,1);
INSERT INTO "readings" VALUES(3,1.6,1,'A',50.0,1);
INSERT INTO "readings" VALUES(3,1.8,1,'A',50.0,1);
INSERT INTO "readings" VALUES(3,2.0,1,'A',50.0,1);
INSERT INTO "readings" VALUES(3,2.0,1,'A',50.0,1);
INSERT INTO "readings" VALUES(3,2.2,1,'A',50.0,1);
INSERT INTO "readings" VALUES(3,2.4,1,'A',50.0,1);
INSERT INTO "readings" VALUES(3,2.6,1,'A',50.0,1);
INSERT INTO "readings" VALUES(3,2.8,1,'A',50.0,1);
INSERT INTO "readings" VALUES(3,3.0,1,'A',50.0,1);
INSERT INTO "readings" VALUES(3,3.0,1,'A',50.0,1);
INSERT INTO "readings" VALUES(3,3.2,1,'A',50.0,1);
INSERT INTO "readings" VALUES(3,3.4,1,'A',50.0,1);
INSERT INTO "readings" VALUES(3,3.6,1,'A',50.0,1);
INSERT INTO "readings" VALUES(3,3.8,1,'A',50.0,1);
INSERT INTO "readings" VALUES(3,4.0,1,'A',50.0,1);
INSERT INTO "readings" VALUES(4,0.0,1,'A',50.0,1);
INSERT INTO "readings" VALUES(4,0.2,1,'A',50.0,1);
INSERT INTO "readings" VALUES(4,0.4,1,'A',50.0,1);
INSERT INTO "readings" VALUES(4,6.00000000000000088817e-01,1,'A',50.0,1);
INSERT INTO "readings" VALUES(4,0.8,1,'A',4.16923578153373881622e+01,1);
INSERT INTO "readings" VALUES(4,1.0,1,'A',3.53584606428991037323e+01,1);
INSERT INTO "readings" VALUES(5,2.0,1,'A',3.53584606428991037323e+01,1);
INSERT INTO "readings" VALUES(5,2.2,1,'A',3.53584606428991037323e+01,1);
INSERT INTO "readings" VALUES(5,2.4,1,'A',3.53584606428991037323e+01,1);
INSERT INTO "readings" VALUES(5,2.6,1,'A',3.53584606428991037323e+01,1);
INSERT INTO "readings" VALUES(5,2.8,1,'A',2.92193523870692715158e+01,1);
INSERT INTO "readings" VALUES(5,3.0,1,'A',2.45743111365228621427e+01,1);
INSERT INTO "readings" VALUES(5,3.0,1,'A',2.45743111365228621427e+01,1);
INSERT INTO "readings" VALUES(5,3.2,1,'A',2.45743111365228621427e+01,1);
INSERT INTO "readings" VALUES(5,3.4,1,'A',2.45743111365228621427e+01,1);
INSERT INTO "readings" VALUES(5,3.6,1,'A',2.45743111365228621427e+01,1);
INSERT INTO "readings" VALUES(5,3.8,1,'A',2.46637230203901651752e+01,1);
INSERT INTO "readings" VALUES(5,4.0,1,'A',2.44823004342089234341e+01,1);
CREATE TABLE runs (
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, plan INTEGER NOT NULL REFERENCES plans,
        "group" INTEGER NOT NULL, session INTEGER NOT NULL, simulated INTEGER NOT NULL,
        seats TEXT NOT NULL, details TEXT NOT NULL
    );
INSERT INTO "runs" VALUES(1,'2026-12-23T20:09:08.346+00:00',1,1,0,1,'{"1": 1}','{"midgrey": "0.1.0", "language": "en", "timing": {"gap": 0.0, "vote": 0.5, "stabilization": 20.0, "still": 8.0, "break_minutes": 0.0, "session_minutes": 30.0, "training_minutes": [3.0, 8.0]}, "picture": {"grey": 79, "border": 0, "viewing_distance": 4.0, "trim": 0}, "paper_seats": [], "monitors": [], "display": {"output": "none"}, "sliders": [{"kind": "simulated"}], "sound": []}');
INSERT INTO "runs" VALUES(2,'2026-12-23T20:09:08.350+00:00',1,1,1,1,'{"1": 1}','{"midgrey": "0.1.0", "language": "en", "timing": {"gap": 0.0, "vote": 0.5, "stabilization": 20.0, "still": 8.0, "break_minutes": 0.0, "session_minutes": 30.0, "training_minutes": [3.0, 8.0]}, "picture": {"grey": 79, "border": 0, "viewing_distance": 4.0, "trim": 0}, "paper_seats": [], "monitors": [], "display": {"output": "none"}, "sliders": [{"kind": "simulated"}], "sound": []}');
INSERT INTO "runs" VALUES(3,'2026-12-23T20:09:08.366+00:00',1,1,2,1,'{"1": 1}','{"midgrey": "0.1.0", "language": "en", "timing": {"gap": 0.0, "vote": 0.5, "stabilization": 20.0, "still": 8.0, "break_minutes": 0.0, "session_minutes": 30.0, "training_minutes": [3.0, 8.0]}, "picture": {"grey": 79, "border": 0, "viewing_distance": 4.0, "trim": 0}, "paper_seats": [], "monitors": [], "display": {"output": "none"}, "sliders": [{"kind": "simulated"}], "sound": []}');
INSERT INTO "runs" VALUES(4,'2026-12-23T20:09:08.383+00:00',1,2,0,1,'{"1": 2}','{"midgrey": "0.1.0", "language": "en", "timing": {"gap": 0.0, "vote": 0.5, "stabilization": 20.0, "still": 8.0, "break_minutes": 0.0, "session_minutes": 30.0, "training_minutes": [3.0, 8.0]}, "picture": {"grey": 79, "border": 0, "viewing_distance": 4.0, "trim": 0}, "paper_seats": [], "monitors": [], "display": {"output": "none"}, "sliders": [{"kind": "simulated"}], "sound": []}');
INSERT INTO "runs" VALUES(5,'2026-12-23T20:09:08.387+00:00',1,2,1,1,'{"1": 2}','{"midgrey": "0.1.0", "language": "en", "timing": {"gap": 0.0, "vote": 0.5, "stabilization": 20.0, "still": 8.0, "break_minutes": 0.0, "session_minutes": 30.0, "training_minutes": [3.0, 8.0]}, "picture": {"grey": 79, "border": 0, "viewing_distance": 4.0, "trim": 0}, "paper_seats": [], "monitors": [], "display": {"output": "none"}, "sliders": [{"kind": "simulated"}], "sound": []}');
CREATE TABLE showings (
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, run INTEGER NOT NULL REFERENCES runs,
        trial INTEGER NOT NULL REFERENCES trials, first_frame INTEGER NOT NULL, frames INTEGER NOT NULL,
        rate TEXT NOT NULL
    );
INSERT INTO "showings" VALUES(1,'2026-12-23T20:09:08.348+00:00',1,1,0,2,'2');
INSERT INTO "showings" VALUES(2,'2026-12-23T20:09:08.353+00:00',2,2,0,2,'2');
INSERT INTO "showings" VALUES(3,'2026-12-23T20:09:08.353+00:00',2,3,2,2,'2');
INSERT INTO "showings" VALUES(4,'2026-12-23T20:09:08.355+00:00',2,4,4,2,'2');
INSERT INTO "showings" VALUES(5,'2026-12-23T20:09:08.355+00:00',2,5,6,2,'2');
INSERT INTO "showings" VALUES(6,'2026-12-23T20:09:08.370+00:00',3,6,0,2,'2');
INSERT INTO "showings" VALUES(7,'2026-12-23T20:09:08.370+00:00',3,7,2,2,'2');
INSERT INTO "showings" VALUES(8,'2026-12-23T20:09:08.371+00:00',3,8,4,2,'2');
INSERT INTO "showings" VALUES(9,'2026-12-23T20:09:08.372+00:00',3,9,6,2,'2');
INSERT INTO "showings" VALUES(10,'2026-12-23T20:09:08.385+00:00',4,10,0,2,'2');
INSERT INTO "showings" VALUES(11,'2026-12-23T20:09:08.389+00:00',5,11,0,2,'2');
INSERT INTO "showings" VALUES(12,'2026-12-23T20:09:08.390+00:00',5,12,2,2,'2');
INSERT INTO "showings" VALUES(13,'2026-12-23T20:09:08.391+00:00',5,13,4,2,'2');
CREATE TABLE trials (
        id INTEGER PRIMARY KEY, plan INTEGER NOT NULL REFERENCES plans, randomization INTEGER NOT NULL,
        session INTEGER NOT NULL, number INTEGER NOT NULL, kind TEXT NOT NULL, source TEXT NOT NULL,
        hrc TEXT NOT NULL, "order" TEXT NOT NULL, UNIQUE (plan, randomization, session, number)
    );
INSERT INTO "trials" VALUES(1,1,1,0,1,'training','3','1','');
INSERT INTO "trials" VALUES(2,1,1,1,1,'stabilization','3','1','');
INSERT INTO "trials" VALUES(3,1,1,1,2,'test','1','ref','');
INSERT INTO "trials" VALUES(4,1,1,1,3,'test','2','2','');
INSERT INTO "trials" VALUES(5,1,1,1,4,'test','1','1','');
INSERT INTO "trials" VALUES(6,1,1,2,1,'stabilization','3','1','');
INSERT INTO "trials" VALUES(7,1,1,2,2,'test','2','1','');
INSERT INTO "trials" VALUES(8,1,1,2,3,'test','1','2','');
INSERT INTO "trials" VALUES(9,1,1,2,4,'test','2','ref','');
INSERT INTO "trials" VALUES(10,1,2,0,1,'training','3','1','');
INSERT INTO "trials" VALUES(11,1,2,1,1,'stabilization','3','1','');
INSERT INTO "trials" VALUES(12,1,2,1,2,'test','2','1','');
INSERT INTO "trials" VALUES(13,1,2,1,3,'test','1','2','');
INSERT INTO "trials" VALUES(14,1,2,1,4,'test','2','ref','');
INSERT INTO "trials" VALUES(15,1,2,2,1,'stabilization','3','1','');
INSERT INTO "trials" VALUES(16,1,2,2,2,'test','1','ref','');
INSERT INTO "trials" VALUES(17,1,2,2,3,'test','2','2','');
INSERT INTO "trials" VALUES(18,1,2,2,4,'test','1','1','');
CREATE TABLE viewers (
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, subject INTEGER NOT NULL,
        details TEXT  -- JSON, or NULL for a viewer who was taken off
    );
INSERT INTO "viewers" VALUES(1,'2026-12-23T20:09:08.336+00:00',1,'{"subject": 1, "group": 1, "seat": 1, "age": 21, "gender": 2, "acuity": null, "colour_vision": null, "contrast": null, "language": null, "expert": null, "last_test": null, "enrolled": "2026-12-23"}');
INSERT INTO "viewers" VALUES(2,'2026-12-23T20:09:08.336+00:00',2,'{"subject": 2, "group": 2, "seat": 1, "age": 22, "gender": 1, "acuity": null, "colour_vision": null, "contrast": null, "language": null, "expert": null, "last_test": null, "enrolled": "2026-12-23"}');
CREATE TABLE votes (
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, showing INTEGER NOT NULL REFERENCES showings,
        subject INTEGER NOT NULL, shown TEXT NOT NULL, "offset" INTEGER, score REAL, origin TEXT NOT NULL
    );
INSERT INTO "votes" VALUES(1,'2026-12-23T20:09:08.348+00:00',1,1,'processed',1,50.0,'simulated');
INSERT INTO "votes" VALUES(2,'2026-12-23T20:09:08.348+00:00',1,1,'processed',2,50.0,'simulated');
INSERT INTO "votes" VALUES(3,'2026-12-23T20:09:08.353+00:00',2,1,'processed',1,50.0,'simulated');
INSERT INTO "votes" VALUES(4,'2026-12-23T20:09:08.353+00:00',2,1,'processed',2,50.0,'simulated');
INSERT INTO "votes" VALUES(5,'2026-12-23T20:09:08.355+00:00',3,1,'source',1,50.0,'simulated');
INSERT INTO "votes" VALUES(6,'2026-12-23T20:09:08.355+00:00',3,1,'source',2,50.0,'simulated');
INSERT INTO "votes" VALUES(7,'2026-12-23T20:09:08.355+00:00',4,1,'processed',1,50.0,'simulated');
INSERT INTO "votes" VALUES(8,'2026-12-23T20:09:08.355+00:00',4,1,'processed',2,50.0,'simulated');
INSERT INTO "votes" VALUES(9,'2026-12-23T20:09:08.355+00:00',5,1,'processed',1,50.0,'simulated');
INSERT INTO "votes" VALUES(10,'2026-12-23T20:09:08.355+00:00',5,1,'processed',2,50.0,'simulated');
INSERT INTO "votes" VALUES(11,'2026-12-23T20:09:08.370+00:00',6,1,'processed',1,50.0,'simulated');
INSERT INTO "votes" VALUES(12,'2026-12-23T20:09:08.370+00:00',6,1,'processed',2,50.0,'simulated');
INSERT INTO "votes" VALUES(13,'2026-12-23T20:09:08.371+00:00',7,1,'processed',1,50.0,'simulated');
INSERT INTO "votes" VALUES(14,'2026-12-23T20:09:08.371+00:00',7,1,'processed',2,50.0,'simulated');
INSERT INTO "votes" VALUES(15,'2026-12-23T20:09:08.372+00:00',8,1,'processed',1,50.0,'simulated');
INSERT INTO "votes" VALUES(16,'2026-12-23T20:09:08.372+00:00',8,1,'processed',2,50.0,'simulated');
INSERT INTO "votes" VALUES(17,'2026-12-23T20:09:08.372+00:00',9,1,'source',1,50.0,'simulated');
INSERT INTO "votes" VALUES(18,'2026-12-23T20:09:08.372+00:00',9,1,'source',2,50.0,'simulated');
INSERT INTO "votes" VALUES(19,'2026-12-23T20:09:08.385+00:00',10,2,'processed',1,50.0,'simulated');
INSERT INTO "votes" VALUES(20,'2026-12-23T20:09:08.385+00:00',10,2,'processed',2,3.53584606428991037323e+01,'simulated');
INSERT INTO "votes" VALUES(21,'2026-12-23T20:09:08.390+00:00',11,2,'processed',1,3.53584606428991037323e+01,'simulated');
INSERT INTO "votes" VALUES(22,'2026-12-23T20:09:08.390+00:00',11,2,'processed',2,2.45743111365228621427e+01,'simulated');
CREATE INDEX dropped_frames ON frames (showing) WHERE state = 'dropped';
CREATE INDEX votes_by_showing ON votes (showing, subject);
COMMIT;
PRAGMA application_id = 1296519769;
PRAGMA user_version = 1;
