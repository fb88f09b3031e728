-- Simulated votes, half way through a test.
BEGIN TRANSACTION;
CREATE TABLE completions (showing INTEGER PRIMARY KEY REFERENCES showings, at TEXT NOT NULL);
INSERT INTO "completions" VALUES(1,'2026-12-21T12:21:29.092+00:00');
INSERT INTO "completions" VALUES(2,'2026-12-21T12:21:29.092+00:00');
CREATE TABLE events (
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, run INTEGER REFERENCES runs, kind TEXT NOT NULL,
        detail TEXT NOT NULL
    );
CREATE TABLE frames (
        showing INTEGER NOT NULL REFERENCES showings, number INTEGER NOT NULL, due REAL NOT NULL,
        actual REAL NOT NULL, state TEXT NOT NULL, PRIMARY KEY (showing, number)
    ) WITHOUT ROWID;
INSERT INTO "frames" VALUES(1,0,1.0,1.0,'shown');
INSERT INTO "frames" VALUES(1,1,1.2,1.2,'shown');
INSERT INTO "frames" VALUES(1,2,1.4,1.4,'shown');
INSERT INTO "frames" VALUES(1,3,1.59999999999999986677e+00,1.59999999999999986677e+00,'shown');
INSERT INTO "frames" VALUES(1,4,1.79999999999999982236e+00,1.79999999999999982236e+00,'shown');
INSERT INTO "frames" VALUES(2,0,1.99999999999999977795e+00,1.99999999999999977795e+00,'shown');
INSERT INTO "frames" VALUES(2,1,2.19999999999999973354e+00,2.19999999999999973354e+00,'shown');
INSERT INTO "frames" VALUES(2,2,2.4,2.4,'shown');
INSERT INTO "frames" VALUES(2,3,2.6,2.6,'shown');
INSERT INTO "frames" VALUES(2,4,2.80000000000000026645e+00,2.80000000000000026645e+00,'shown');
CREATE TABLE plans (id INTEGER PRIMARY KEY, at TEXT NOT NULL, seed INTEGER NOT NULL, settings TEXT NOT NULL);
INSERT INTO "plans" VALUES(1,'2026-12-21T12:21:28.919+00:00',1,'{"name":"T","preset":"rrnr-tv","method":"sscqe","lab":1,"range":"low","tape":1,"language":"en","instructions":null,"material":{"sources":["1","2"],"hrcs":["1"],"training":[],"reference":"clips/src{source}_ref.y4m","processed":"clips/src{source}_hrc{hrc}.y4m","pairs":null,"training_pairs":null,"trim":0,"format":null,"size":null,"rate":null,"pixels":null,"scan":null,"matrix":null,"levels":null},"design":{"sessions":2,"stabilization":1,"randomizations":1,"repeats":0,"training_trials":4,"hidden_reference":true,"source_gap":2,"hrc_run":2,"order_run":0,"succession":0,"session_orders":"rotated","split_size":0,"split_share":null,"seed":1},"timing":{"gap":0.0,"vote":0.04,"stabilization":20.0,"still":8.0,"break_minutes":0.0,"session_minutes":30.0,"training_minutes":[3.0,8.0]},"picture":{"grey":79,"border":0,"viewing_distance":4.0},"viewers":{"needed":24,"failed_votes":null,"acuity":1.0,"rest_months":4,"seats_per_monitor":3},"files":{"subject_number":"{subject}","last_subject":9999,"subject_columns":["Lab Number","Subject Number","Month","Day","Year","Age","Gender"],"year_digits":4},"analysis":{"screening":"bt500","reference_removal":"difference","first_offset":21,"clip_offsets":[],"max_delay":5,"window":20,"shift_limit":0.2,"inversion_limit":0.1,"equal_z":1.6},"statistics":{"search_x":16,"search_y":8},"alignment":{"delay":2,"shift_x":1.0,"shift_y":1.0,"chroma_shift":1.0,"drift":0.5,"stretch":1.0,"peak_level":10.0,"black_level":10.0,"chroma_level":null,"crop_x":30,"crop_y":20,"dropped_frames":null},"register":{}}');
CREATE TABLE readings (
        run INTEGER NOT NULL REFERENCES runs, time REAL NOT NULL, seat INTEGER NOT NULL, scale TEXT NOT NULL,
        position REAL, moved INTEGER NOT NULL
    );
INSERT INTO "readings" VALUES(1,1.0,1,'A',50.0,1);
INSERT INTO "readings" VALUES(1,1.0,2,'A',50.0,1);
INSERT INTO "readings" VALUES(1,1.2,1,'A',50.0,1);
INSERT INTO "readings" VALUES(1,1.2,2,'A',50.0,1);
INSERT INTO "readings" VALUES(1,1.4,1,'A',50.0,1);
INSERT INTO "readings" VALUES(1,1.4,2,'A',50.0,1);
INSERT INTO "readings" VALUES(1,1.6,1,'A',50.0,1);
INSERT INTO "readings" VALUES(1,1.6,2,'A',50.0,1);
INSERT INTO "readings" VALUES(1,1.8,1,'A',50.0,1);
INSERT INTO "readings" VALUES(1,1.8,2,'A',5.54912013703034077147e+01,1);
INSERT INTO "readings" VALUES(1,1.99999999999999977795e+00,1,'A',50.0,1);
INSERT INTO "readings" VALUES(1,1.99999999999999977795e+00,2,'A',5.54912013703034077147e+01,1);
INSERT INTO "readings" VALUES(1,2.19999999999999973354e+00,1,'A',50.0,1);
INSERT INTO "readings" VALUES(1,2.19999999999999973354e+00,2,'A',5.54912013703034077147e+01,1);
INSERT INTO "readings" VALUES(1,2.4,1,'A',50.0,1);
INSERT INTO "readings" VALUES(1,2.4,2,'A',5.54912013703034077147e+01,1);
INSERT INTO "readings" VALUES(1,2.59999999999999964472e+00,1,'A',50.0,1);
INSERT INTO "readings" VALUES(1,2.59999999999999964472e+00,2,'A',5.54912013703034077147e+01,1);
INSERT INTO "readings" VALUES(1,2.8,1,'A',50.0,1);
INSERT INTO "readings" VALUES(1,2.8,2,'A',4.75528413661412656648e+01,1);
INSERT INTO "readings" VALUES(1,3.0,1,'A',50.0,1);
INSERT INTO "readings" VALUES(1,3.0,2,'A',4.10679208489633111849e+01,1);
CREATE TABLE runs (
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, plan INTEGER NOT NULL REFERENCES plans,
        "group" INTEGER NOT NULL, session INTEGER NOT NULL, simulated INTEGER NOT NULL,
        seats TEXT NOT NULL, details TEXT NOT NULL
    );
INSERT INTO "runs" VALUES(1,'2026-12-21T12:21:29.053+00:00',1,1,1,1,'{"1": 1, "2": 2}','{"midgrey": "0.1.0", "language": "en", "timing": {"gap": 0.0, "vote": 0.04, "stabilization": 20.0, "still": 8.0, "break_minutes": 0.0, "session_minutes": 30.0, "training_minutes": [3.0, 8.0]}, "picture": {"grey": 79, "border": 0, "viewing_distance": 4.0, "trim": 0}, "paper_seats": [], "monitors": [], "display": {"output": "none"}, "sliders": [{"kind": "simulated"}], "sound": []}');
CREATE TABLE showings (
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, run INTEGER NOT NULL REFERENCES runs,
        trial INTEGER NOT NULL REFERENCES trials, first_frame INTEGER NOT NULL, frames INTEGER NOT NULL,
        rate TEXT NOT NULL
    );
INSERT INTO "showings" VALUES(1,'2026-12-21T12:21:29.079+00:00',1,1,0,5,'5');
INSERT INTO "showings" VALUES(2,'2026-12-21T12:21:29.091+00:00',1,2,5,5,'5');
CREATE TABLE trials (
        id INTEGER PRIMARY KEY, plan INTEGER NOT NULL REFERENCES plans, randomization INTEGER NOT NULL,
        session INTEGER NOT NULL, number INTEGER NOT NULL, kind TEXT NOT NULL, source TEXT NOT NULL,
        hrc TEXT NOT NULL, "order" TEXT NOT NULL, UNIQUE (plan, randomization, session, number)
    );
INSERT INTO "trials" VALUES(1,1,1,1,1,'test','2','ref','');
INSERT INTO "trials" VALUES(2,1,1,1,2,'test','1','1','');
INSERT INTO "trials" VALUES(3,1,1,2,1,'test','2','1','');
INSERT INTO "trials" VALUES(4,1,1,2,2,'test','1','ref','');
CREATE TABLE viewers (
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, subject INTEGER NOT NULL,
        details TEXT  -- JSON, or NULL for a viewer who was taken off
    );
INSERT INTO "viewers" VALUES(1,'2026-12-21T12:21:28.952+00:00',1,'{"subject": 1, "group": 1, "seat": 1, "age": 21, "gender": 2, "acuity": null, "colour_vision": null, "contrast": null, "language": null, "expert": null, "last_test": null, "enrolled": "2026-12-21"}');
INSERT INTO "viewers" VALUES(2,'2026-12-21T12:21:28.953+00:00',2,'{"subject": 2, "group": 1, "seat": 2, "age": 22, "gender": 1, "acuity": null, "colour_vision": null, "contrast": null, "language": null, "expert": null, "last_test": null, "enrolled": "2026-12-21"}');
CREATE TABLE votes (
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, showing INTEGER NOT NULL REFERENCES showings,
        subject INTEGER NOT NULL, shown TEXT NOT NULL, "offset" INTEGER, score REAL, origin TEXT NOT NULL
    );
INSERT INTO "votes" VALUES(1,'2026-12-21T12:21:29.092+00:00',1,1,'source',1,50.0,'simulated');
INSERT INTO "votes" VALUES(2,'2026-12-21T12:21:29.092+00:00',1,1,'source',2,50.0,'simulated');
INSERT INTO "votes" VALUES(3,'2026-12-21T12:21:29.092+00:00',1,2,'source',1,50.0,'simulated');
INSERT INTO "votes" VALUES(4,'2026-12-21T12:21:29.092+00:00',1,2,'source',2,5.54912013703034077147e+01,'simulated');
INSERT INTO "votes" VALUES(5,'2026-12-21T12:21:29.092+00:00',2,1,'processed',1,50.0,'simulated');
INSERT INTO "votes" VALUES(6,'2026-12-21T12:21:29.092+00:00',2,1,'processed',2,50.0,'simulated');
INSERT INTO "votes" VALUES(7,'2026-12-21T12:21:29.092+00:00',2,2,'processed',1,5.54912013703034077147e+01,'simulated');
INSERT INTO "votes" VALUES(8,'2026-12-21T12:21:29.092+00:00',2,2,'processed',2,4.10679208489633111849e+01,'simulated');
CREATE INDEX dropped_frames ON frames (showing) WHERE state = 'dropped';
CREATE INDEX votes_by_showing ON votes (showing, subject);
COMMIT;
PRAGMA application_id = 1296519769;
PRAGMA user_version = 1;
