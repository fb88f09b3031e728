"""The record's tables. Rows are only ever added: where several speak of one thing, the last one holds."""

APPLICATION_ID = 0x4D475259  # "MGRY"

MIGRATIONS = (
    """
    CREATE TABLE plans (id INTEGER PRIMARY KEY, at TEXT NOT NULL, seed INTEGER NOT NULL, settings TEXT NOT NULL);
    CREATE TABLE trials (
        id INTEGER PRIMARY KEY, plan INTEGER NOT NULL REFERENCES plans, randomization INTEGER NOT NULL,
        session INTEGER NOT NULL, number INTEGER NOT NULL, kind TEXT NOT NULL, source TEXT NOT NULL,
        hrc TEXT NOT NULL, "order" TEXT NOT NULL, UNIQUE (plan, randomization, session, number)
    );
    CREATE TABLE viewers (
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, subject INTEGER NOT NULL,
        details TEXT  -- JSON, or NULL for a viewer who was taken off
    );
    CREATE TABLE runs (
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, plan INTEGER NOT NULL REFERENCES plans,
        "group" INTEGER NOT NULL, session INTEGER NOT NULL, simulated INTEGER NOT NULL,
        seats TEXT NOT NULL, details TEXT NOT NULL
    );
    CREATE TABLE showings (
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, run INTEGER NOT NULL REFERENCES runs,
        trial INTEGER NOT NULL REFERENCES trials, first_frame INTEGER NOT NULL, frames INTEGER NOT NULL,
        rate TEXT NOT NULL
    );
    CREATE TABLE completions (showing INTEGER PRIMARY KEY REFERENCES showings, at TEXT NOT NULL);
    CREATE TABLE frames (
        showing INTEGER NOT NULL REFERENCES showings, number INTEGER NOT NULL, due REAL NOT NULL,
        actual REAL NOT NULL, state TEXT NOT NULL, PRIMARY KEY (showing, number)
    ) WITHOUT ROWID;
    CREATE INDEX dropped_frames ON frames (showing) WHERE state = 'dropped';
    CREATE TABLE readings (
        run INTEGER NOT NULL REFERENCES runs, time REAL NOT NULL, seat INTEGER NOT NULL, scale TEXT NOT NULL,
        position REAL, moved INTEGER NOT NULL
    );
    CREATE TABLE votes (
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, showing INTEGER NOT NULL REFERENCES showings,
        subject INTEGER NOT NULL, shown TEXT NOT NULL, "offset" INTEGER, score REAL, origin TEXT NOT NULL
    );
    CREATE INDEX votes_by_showing ON votes (showing, subject);
    CREATE TABLE events (
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, run INTEGER REFERENCES runs, kind TEXT NOT NULL,
        detail TEXT NOT NULL
    );
    """,
    """
    ALTER TABLE trials ADD stimuli TEXT NOT NULL DEFAULT '[]';  -- JSON: the HRC behind A, B, C and so on
    UPDATE trials SET stimuli = CASE "order"
        WHEN 'SP' THEN json_array('ref', hrc) WHEN 'PS' THEN json_array(hrc, 'ref') ELSE json_array(hrc) END;
    ALTER TABLE votes ADD question TEXT NOT NULL DEFAULT 'A';
    ALTER TABLE votes ADD hrc TEXT;  -- NULL where it is the trial's own
    ALTER TABLE votes ADD against TEXT;
    UPDATE votes SET question = 'B' WHERE (showing, shown) IN (
        SELECT showings.id, CASE "order" WHEN 'SP' THEN 'processed' ELSE 'source' END
        FROM showings JOIN trials ON trials.id = trial WHERE "order" != ''
    );
    -- A run's identity in every copy of its study. Copies of a format 1 run agree, wherever they are migrated.
    ALTER TABLE runs ADD uid TEXT NOT NULL DEFAULT '';
    UPDATE runs SET uid = id || ' ' || at || ' ' || "group" || ' ' || session;
    CREATE UNIQUE INDEX runs_by_uid ON runs (uid);
    CREATE TABLE amendments (  -- a run voided or restored, or its votes given to those who really sat there
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, uid TEXT NOT NULL UNIQUE, run INTEGER NOT NULL REFERENCES runs,
        kind TEXT NOT NULL, details TEXT NOT NULL, reason TEXT NOT NULL
    );
    CREATE TABLE fingerprints (  -- of a clip's content: a quick one from parts of it, and one from all of it
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, run INTEGER REFERENCES runs, source TEXT NOT NULL,
        hrc TEXT NOT NULL, quick TEXT NOT NULL, whole TEXT
    );
    CREATE TABLE answers (  -- to a consent page or a questionnaire
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, subject INTEGER NOT NULL, form TEXT NOT NULL,
        question TEXT NOT NULL, answer TEXT
    );
    CREATE TABLE requests (  -- what a viewer did in a trial whose clips play on request
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, showing INTEGER NOT NULL REFERENCES showings,
        subject INTEGER NOT NULL, time REAL NOT NULL, kind TEXT NOT NULL, letter TEXT NOT NULL, value REAL
    );
    CREATE TABLE checksums (name TEXT PRIMARY KEY, count INTEGER NOT NULL, sum INTEGER NOT NULL) WITHOUT ROWID;
    """,
)
"""Script n takes a file from format version n to n + 1. A released script never changes."""
