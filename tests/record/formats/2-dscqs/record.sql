-- Simulated votes, half way through a test.
BEGIN TRANSACTION;
CREATE TABLE amendments (  -- a run voided or restored, or its votes given to those who really sat there
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, uid TEXT NOT NULL UNIQUE, run INTEGER NOT NULL REFERENCES runs,
        kind TEXT NOT NULL, details TEXT NOT NULL, reason TEXT NOT NULL
    );
CREATE TABLE answers (  -- to a consent page or a questionnaire
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, subject INTEGER NOT NULL, form TEXT NOT NULL,
        question TEXT NOT NULL, answer TEXT
    );
CREATE TABLE checksums (name TEXT PRIMARY KEY, count INTEGER NOT NULL, sum INTEGER NOT NULL) WITHOUT ROWID;
INSERT INTO "checksums" VALUES('amendments',0,0);
INSERT INTO "checksums" VALUES('answers',0,0);
INSERT INTO "checksums" VALUES('completions',3,6121166694);
INSERT INTO "checksums" VALUES('events',1,1358370040);
INSERT INTO "checksums" VALUES('fingerprints',0,0);
INSERT INTO "checksums" VALUES('frames',15,30411007510);
INSERT INTO "checksums" VALUES('plans',1,1083821895);
INSERT INTO "checksums" VALUES('readings',12,22214147174);
INSERT INTO "checksums" VALUES('requests',0,0);
INSERT INTO "checksums" VALUES('runs',1,2031983272);
INSERT INTO "checksums" VALUES('showings',3,5289519270);
INSERT INTO "checksums" VALUES('trials',6,8073080179);
INSERT INTO "checksums" VALUES('viewers',2,5768364980);
INSERT INTO "checksums" VALUES('votes',12,23067674619);
CREATE TABLE completions (showing INTEGER PRIMARY KEY REFERENCES showings, at TEXT NOT NULL);
INSERT INTO "completions" VALUES(1,'2026-12-21T12:21:28.492+00:00');
INSERT INTO "completions" VALUES(2,'2026-12-21T12:21:28.520+00:00');
INSERT INTO "completions" VALUES(3,'2026-12-21T12:21:28.540+00:00');
CREATE TABLE events (
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, run INTEGER REFERENCES runs, kind TEXT NOT NULL,
        detail TEXT NOT NULL
    );
INSERT INTO "events" VALUES(1,'2026-12-21T12:21:28.460+00:00',1,'warning','Difference between SP and PS in a session should be at most 1, and is 3: the rule is relaxed by 2. To meet it, change design.sessions.');
CREATE TABLE fingerprints (  -- of a clip's content: a quick one from parts of it, and one from all of it
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, run INTEGER REFERENCES runs, source TEXT NOT NULL,
        hrc TEXT NOT NULL, quick TEXT NOT NULL, whole TEXT
    );
CREATE TABLE frames (
        showing INTEGER NOT NULL REFERENCES showings, number INTEGER NOT NULL, due REAL NOT NULL,
        actual REAL NOT NULL, state TEXT NOT NULL, PRIMARY KEY (showing, number)
    ) WITHOUT ROWID;
INSERT INTO "frames" VALUES(1,0,0.16,0.16,'shown');
INSERT INTO "frames" VALUES(1,1,0.2,0.2,'shown');
INSERT INTO "frames" VALUES(1,2,2.40000000000000018873e-01,2.40000000000000018873e-01,'shown');
INSERT INTO "frames" VALUES(1,3,0.28,0.28,'shown');
INSERT INTO "frames" VALUES(1,4,0.32,0.32,'shown');
INSERT INTO "frames" VALUES(2,0,7.20000000000000084376e-01,7.20000000000000084376e-01,'shown');
INSERT INTO "frames" VALUES(2,1,7.60000000000000119904e-01,7.60000000000000119904e-01,'shown');
INSERT INTO "frames" VALUES(2,2,8.00000000000000155431e-01,8.00000000000000155431e-01,'shown');
INSERT INTO "frames" VALUES(2,3,8.40000000000000190958e-01,8.40000000000000190958e-01,'shown');
INSERT INTO "frames" VALUES(2,4,8.80000000000000226485e-01,8.80000000000000226485e-01,'shown');
INSERT INTO "frames" VALUES(3,0,1.32000000000000050626e+00,1.32000000000000050626e+00,'shown');
INSERT INTO "frames" VALUES(3,1,1.36000000000000054178e+00,1.36000000000000054178e+00,'shown');
INSERT INTO "frames" VALUES(3,2,1.40000000000000057731e+00,1.40000000000000057731e+00,'shown');
INSERT INTO "frames" VALUES(3,3,1.44000000000000061284e+00,1.44000000000000061284e+00,'shown');
INSERT INTO "frames" VALUES(3,4,1.48000000000000064837e+00,1.48000000000000064837e+00,'shown');
CREATE TABLE plans (id INTEGER PRIMARY KEY, at TEXT NOT NULL, seed INTEGER NOT NULL, settings TEXT NOT NULL);
INSERT INTO "plans" VALUES(1,'2026-12-21T12:21:28.374+00:00',1,'{"name":"T","preset":"vqeg-phase1","method":"dscqs","lab":1,"range":"low","tape":1,"language":"en","instructions":null,"material":{"sources":["1","2"],"hrcs":["1","2"],"training":[],"reference":"clips/src{source}_ref.y4m","processed":"clips/src{source}_hrc{hrc}.y4m","pairs":null,"training_pairs":null,"trim":0,"format":null,"size":null,"rate":null,"pixels":null,"scan":null,"matrix":null,"levels":null},"design":{"sessions":2,"stabilization":1,"randomizations":1,"repeats":0,"training_trials":4,"hidden_reference":false,"source_gap":1,"hrc_run":1,"order_run":3,"succession":1,"session_orders":"rotated","split_size":0,"split_share":null,"seed":1},"timing":{"gap":0.0,"vote":0.04,"stabilization":20.0,"still":8.0,"break_minutes":0.0,"session_minutes":30.0,"training_minutes":null},"picture":{"grey":79,"border":14,"viewing_distance":5.0},"viewers":{"needed":15,"failed_votes":1,"acuity":1.0,"rest_months":4,"seats_per_monitor":3},"files":{"subject_number":"{lab}{range}{order}{subject:02}{position}","last_subject":99,"subject_columns":["Subject Number","Tape Number","Month","Day","Year","Age","Gender"],"year_digits":2},"analysis":{"screening":"bt500","reference_removal":"difference","first_offset":21,"clip_offsets":[],"max_delay":5,"window":20,"shift_limit":0.2,"inversion_limit":0.1,"equal_z":1.6},"statistics":{"search_x":16,"search_y":8},"alignment":{"delay":0,"shift_x":0.1,"shift_y":0.1,"chroma_shift":0.4,"drift":0.2,"stretch":1.0,"peak_level":1.0,"black_level":1.0,"chroma_level":1.0,"crop_x":null,"crop_y":null,"dropped_frames":0},"register":{}}');
CREATE TABLE readings (
        run INTEGER NOT NULL REFERENCES runs, time REAL NOT NULL, seat INTEGER NOT NULL, scale TEXT NOT NULL,
        position REAL, moved INTEGER NOT NULL
    );
INSERT INTO "readings" VALUES(1,0.28,1,'A',8.99529005330310695888e+01,1);
INSERT INTO "readings" VALUES(1,0.28,1,'B',3.09610283061552067347e+01,1);
INSERT INTO "readings" VALUES(1,0.28,2,'A',7.50253651458729819978e+01,1);
INSERT INTO "readings" VALUES(1,0.28,2,'B',1.78791699293273609328e+01,1);
INSERT INTO "readings" VALUES(1,8.40000000000000190958e-01,1,'A',8.53866759941794839505e+01,1);
INSERT INTO "readings" VALUES(1,8.40000000000000190958e-01,1,'B',5.67280995621246404442e+01,1);
INSERT INTO "readings" VALUES(1,8.40000000000000190958e-01,2,'A',8.17667227400652620906e+01,1);
INSERT INTO "readings" VALUES(1,8.40000000000000190958e-01,2,'B',4.62892145579594753695e+01,1);
INSERT INTO "readings" VALUES(1,1.44000000000000061284e+00,1,'A',9.04318788323179205673e+01,1);
INSERT INTO "readings" VALUES(1,1.44000000000000061284e+00,1,'B',3.44973881667004604882e+01,1);
INSERT INTO "readings" VALUES(1,1.44000000000000061284e+00,2,'A',8.34523631752183092658e+01,1);
INSERT INTO "readings" VALUES(1,1.44000000000000061284e+00,2,'B',2.75389643186913417598e+01,1);
CREATE TABLE requests (  -- what a viewer did in a trial whose clips play on request
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, showing INTEGER NOT NULL REFERENCES showings,
        subject INTEGER NOT NULL, time REAL NOT NULL, kind TEXT NOT NULL, letter TEXT NOT NULL, value REAL
    );
CREATE TABLE runs (
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, plan INTEGER NOT NULL REFERENCES plans,
        "group" INTEGER NOT NULL, session INTEGER NOT NULL, simulated INTEGER NOT NULL,
        seats TEXT NOT NULL, details TEXT NOT NULL
    , uid TEXT NOT NULL DEFAULT '');
INSERT INTO "runs" VALUES(1,'2026-12-21T12:21:28.460+00:00',1,1,1,1,'{"1": 1, "2": 2}','{"midgrey": "0.1.0", "language": "en", "timing": {"gap": 0.0, "vote": 0.04, "stabilization": 20.0, "still": 8.0, "break_minutes": 0.0, "session_minutes": 30.0, "training_minutes": null}, "picture": {"grey": 79, "border": 14, "viewing_distance": 5.0, "trim": 0}, "paper_seats": [], "monitors": [], "display": {"output": "none"}, "sliders": [{"kind": "simulated"}], "sound": []}','1 2026-12-21T12:21:28.460+00:00 1 1');
CREATE TABLE showings (
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, run INTEGER NOT NULL REFERENCES runs,
        trial INTEGER NOT NULL REFERENCES trials, first_frame INTEGER NOT NULL, frames INTEGER NOT NULL,
        rate TEXT NOT NULL
    );
INSERT INTO "showings" VALUES(1,'2026-12-21T12:21:28.486+00:00',1,1,0,5,'25');
INSERT INTO "showings" VALUES(2,'2026-12-21T12:21:28.505+00:00',1,2,5,5,'25');
INSERT INTO "showings" VALUES(3,'2026-12-21T12:21:28.540+00:00',1,3,10,5,'25');
CREATE TABLE trials (
        id INTEGER PRIMARY KEY, plan INTEGER NOT NULL REFERENCES plans, randomization INTEGER NOT NULL,
        session INTEGER NOT NULL, number INTEGER NOT NULL, kind TEXT NOT NULL, source TEXT NOT NULL,
        hrc TEXT NOT NULL, "order" TEXT NOT NULL, stimuli TEXT NOT NULL DEFAULT '[]', UNIQUE (plan, randomization, session, number)
    );
INSERT INTO "trials" VALUES(1,1,1,1,1,'stabilization','2','1','SP','["ref","1"]');
INSERT INTO "trials" VALUES(2,1,1,1,2,'test','1','2','SP','["ref","2"]');
INSERT INTO "trials" VALUES(3,1,1,1,3,'test','2','1','SP','["ref","1"]');
INSERT INTO "trials" VALUES(4,1,1,2,1,'stabilization','1','1','PS','["1","ref"]');
INSERT INTO "trials" VALUES(5,1,1,2,2,'test','2','2','PS','["2","ref"]');
INSERT INTO "trials" VALUES(6,1,1,2,3,'test','1','1','PS','["1","ref"]');
CREATE TABLE viewers (
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, subject INTEGER NOT NULL,
        details TEXT  -- JSON, or NULL for a viewer who was taken off
    );
INSERT INTO "viewers" VALUES(1,'2026-12-21T12:21:28.396+00:00',1,'{"subject": 1, "group": 1, "seat": 1, "age": 21, "gender": 2, "acuity": null, "colour_vision": null, "contrast": null, "language": null, "expert": null, "last_test": null, "enrolled": "2026-12-21"}');
INSERT INTO "viewers" VALUES(2,'2026-12-21T12:21:28.396+00:00',2,'{"subject": 2, "group": 1, "seat": 2, "age": 22, "gender": 1, "acuity": null, "colour_vision": null, "contrast": null, "language": null, "expert": null, "last_test": null, "enrolled": "2026-12-21"}');
CREATE TABLE votes (
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, showing INTEGER NOT NULL REFERENCES showings,
        subject INTEGER NOT NULL, shown TEXT NOT NULL, "offset" INTEGER, score REAL, origin TEXT NOT NULL
    , question TEXT NOT NULL DEFAULT 'A', hrc TEXT, against TEXT);
INSERT INTO "votes" VALUES(1,'2026-12-21T12:21:28.492+00:00',1,1,'source',NULL,8.99529005330310695888e+01,'simulated','A',NULL,NULL);
INSERT INTO "votes" VALUES(2,'2026-12-21T12:21:28.492+00:00',1,1,'processed',NULL,3.09610283061552067347e+01,'simulated','B',NULL,NULL);
INSERT INTO "votes" VALUES(3,'2026-12-21T12:21:28.492+00:00',1,2,'source',NULL,7.50253651458729819978e+01,'simulated','A',NULL,NULL);
INSERT INTO "votes" VALUES(4,'2026-12-21T12:21:28.492+00:00',1,2,'processed',NULL,1.78791699293273609328e+01,'simulated','B',NULL,NULL);
INSERT INTO "votes" VALUES(5,'2026-12-21T12:21:28.520+00:00',2,1,'source',NULL,8.53866759941794839505e+01,'simulated','A',NULL,NULL);
INSERT INTO "votes" VALUES(6,'2026-12-21T12:21:28.520+00:00',2,1,'processed',NULL,5.67280995621246404442e+01,'simulated','B',NULL,NULL);
INSERT INTO "votes" VALUES(7,'2026-12-21T12:21:28.520+00:00',2,2,'source',NULL,8.17667227400652620906e+01,'simulated','A',NULL,NULL);
INSERT INTO "votes" VALUES(8,'2026-12-21T12:21:28.520+00:00',2,2,'processed',NULL,4.62892145579594753695e+01,'simulated','B',NULL,NULL);
INSERT INTO "votes" VALUES(9,'2026-12-21T12:21:28.540+00:00',3,1,'source',NULL,9.04318788323179205673e+01,'simulated','A',NULL,NULL);
INSERT INTO "votes" VALUES(10,'2026-12-21T12:21:28.540+00:00',3,1,'processed',NULL,3.44973881667004604882e+01,'simulated','B',NULL,NULL);
INSERT INTO "votes" VALUES(11,'2026-12-21T12:21:28.540+00:00',3,2,'source',NULL,8.34523631752183092658e+01,'simulated','A',NULL,NULL);
INSERT INTO "votes" VALUES(12,'2026-12-21T12:21:28.540+00:00',3,2,'processed',NULL,2.75389643186913417598e+01,'simulated','B',NULL,NULL);
CREATE INDEX dropped_frames ON frames (showing) WHERE state = 'dropped';
CREATE INDEX votes_by_showing ON votes (showing, subject);
CREATE UNIQUE INDEX runs_by_uid ON runs (uid);
COMMIT;
PRAGMA application_id = 1296519769;
PRAGMA user_version = 2;
