"""The words that labs put at the head of their columns, and in place of numbers."""

import re
from functools import lru_cache

from midgrey.tables.values import loose

_PEOPLE = (
    "subject", "viewer", "observer", "participant", "assessor", "rater", "user", "subj", "tester", "worker",
    "listener", "evaluator", "annotator", "respondent", "judge", "voter", "panelist", "person", "obs", "sub",
    "proband", "teilnehmer", "versuchsperson", "vp", "observateur", "sujet", "observador", "sujeto",
    "participante", "soggetto", "被験者", "評価者",
)  # fmt: skip
_CLIPS = ("stimulus", "clip", "video", "pvs", "file", "sequence", "image", "img", "stim", "vid", "item")
_NUMBERS = ("number", "id", "no", "num", "nr", "name", "code", "index", "idx")


def _numbered(*nouns: str) -> tuple[str, ...]:
    return tuple(f"{noun} {ending}".strip() for noun in nouns for ending in ("", *_NUMBERS))


SUBJECT = (*_numbered(*_PEOPLE), "subjects", "viewers", "session uuid", "uid", "pid", "prolific pid")
HEADINGS: dict[str, tuple[str, ...]] = {
    "subject": SUBJECT,
    "source": (*_numbered("source", "src", "scene", "content"), "quelle", "szene"),
    "stimulus": (
        "stimulus", "stimuli", "name", "clip", "video", "pvs", "label", "short file name", "file", "file name",
        "video name", "clip name", "sequence", *(f"{noun} name" for noun in _CLIPS), *_numbered(*_CLIPS),
        "videos", "clips", "distorted video", "dis video", "test video", "video file", "video path", "file path",
        "stimuli file", "stimuli id", "video url", "file url",
        "path", "url", "asset", "datei", "sequenz", "estímulo", "動画",
    ),
    "hrc": (*_numbered("hrc", "condition"), "test condition", "system", "rating stimulus", "bedingung"),
    "offset": ("offset", "sample"),
    "score": (
        "score", "vote", "rating", "opinion", "opinion score", "grade", "value", "difference", "rating score",
        "stimuli rating", "raw score", "quality score", "quality rating", "video rating", "user rating",
        "subjective score", "scores", "ratings", "acr", "os", "bewertung", "note", "puntuación", "voto", "評点",
    ),
    "against": ("against", "versus", "vs", "compared with", "compared to"),
    "shown": ("shown", "measure"),
    "lab": ("lab", "lab number", "laboratory", "lab id"),
    "training": ("is training", "training", "is practice", "practice", "is warmup", "warmup", "is dummy"),
    "context": ("context", "experiment", "experiment id", "database", "dataset", "session test id"),
    **{name: (name,) for name in ("kind", "session", "randomization", "range", "simulated", "order")},
}  # fmt: skip
"""Each role's headings, the likeliest first."""

_KNOWN = {
    loose(word): (role, rank) for role, words in HEADINGS.items() for rank, word in [*enumerate(words)][::-1]
}
_REMARK = re.compile(r"[(\[（].*[)\]）]")
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[^\W\d_]+")
_SUMMARY = re.compile(
    r"d?mos|total|sum|mean|average|avg|median|d?sd|d?std|stdev|stddev|var|variance|ci|ci95|95ci|n|count|sos|sem"
    r"|grandtotal|standarddeviation|confidenceinterval|mittelwert|moyenne"
)
_MEAN_WORDS = {"mos", "dmos", "cmos", "mean", "average", "avg", "mittelwert", "moyenne"}
_SPREAD_WORDS = {
    "sd", "std", "dstd", "stdev", "stddev", "sos", "var", "variance", "ci", "sem", "stderr", "deviation",
    "confidence", "interval", "error", "count", "total", "sum", "num", "median", "min", "max", "lower", "upper",
}  # fmt: skip
_PROPERTY_WORDS = {
    "bitrate", "rate", "kbps", "mbps", "bps", "bpp", "qp", "crf", "fps", "framerate", "width", "height", "size",
    "resolution", "duration", "length", "frames", "level", "codec", "encoder", "distortion", "psnr", "ssim",
    "vmaf", "vqm", "vif", "lpips", "niqe", "brisque", "model", "metric", "loss", "plr", "delay", "depth",
}  # fmt: skip
_COUNTER = re.compile(
    r"id|index|idx|no|nr|number|row|trial|order|unnamed0|(stimulus|clip|video|pvs|trial|row)(id|no|num|number|index)"
)
_ABOUT_VIEWER = re.compile(
    r"(your|whatisyour)?(age|alter|gender|sex|geschlecht)(inyears|years|group)?|howoldareyou|acuity|visualacuity"
    r"|tape|tapenumber|group|seat|month|day|year|date|time(stamp)?|(start|end|completion)(time|date)|progress"
    r"|duration(inseconds)?|finished|status|totalscore|totalpoints|location(latitude|longitude)|lastpage|seed"
)
_VIEWER = re.compile(rf"(s|v|u|p|o|r|{'|'.join(_PEOPLE)}|score|rating|vote|os)?(id|no)?[0-9]+")
_TRAINING = re.compile(r"(training|practice|warm.?up|stabili[sz]ation|dummy)(?![a-z])", re.IGNORECASE)
_GRADES = {
    5: ("excellent", "imperceptible", "ausgezeichnet"),
    4: ("good", "perceptible but not annoying", "gut"),
    3: ("fair", "slightly annoying"),
    2: ("poor", "annoying"),
    1: ("bad", "very annoying", "schlecht"),
}
GRADES = {loose(word): grade for grade, words in _GRADES.items() for word in words}
"""The number of each word on the five-grade quality and impairment scales of ITU-R BT.500."""
_NUMBER_AND_WORDS = re.compile(
    r"([-+]?[0-9]{1,3})(?:\s*[-–:=.)(]\s*|\s+)[^\W\d_]{3}[^0-9]*|[^\W\d_]{3}[^0-9(]*\(([-+]?[0-9]{1,3})\)"
)


@lru_cache(4096)
def role_of(heading: str) -> tuple[str, int]:
    """The role that a heading names, or "", and its rank among that role's headings. A unit is let by."""
    if heading[:1].isdigit() or len(heading) > 200:
        return "", 0
    role, rank = _KNOWN.get(loose(_REMARK.sub("", heading)), ("", 0))
    return _KNOWN.get(loose(heading), (role, rank + 1000))


def words_in(heading: str) -> set[str]:
    """The words of a heading in lower case, whether spaces, underscores or capitals part them."""
    return {word.casefold() for word in _WORD.findall(heading[:200])}


def is_summary(label: str) -> bool:
    """Whether the whole label is a word such as MOS or total."""
    return bool(_SUMMARY.fullmatch(loose(label)))


def names_a_summary(heading: str) -> bool:
    """Whether any of its words is one for a summary, as in quality_mos. A clip's name may have such a word."""
    return is_summary(heading) or bool(words_in(heading) & (_MEAN_WORDS | _SPREAD_WORDS)) or _counts(heading)


def _counts(heading: str) -> bool:
    return bool(re.fullmatch(r"(n|no|number)(of)?(votes|ratings|subjects|viewers|users)", loose(heading)))


def names_a_mean(heading: str) -> bool:
    words = words_in(heading)
    return bool(words & _MEAN_WORDS) and not words & _SPREAD_WORDS


def names_a_property(heading: str) -> bool:
    """Whether it names something about a clip, such as its bit rate or a model's value."""
    return bool(words_in(heading) & _PROPERTY_WORDS) or loose(heading) in ("test", "si", "ti")


def is_counter(heading: str) -> bool:
    return bool(_COUNTER.fullmatch(loose(heading)))


def is_about_viewers(heading: str) -> bool:
    """Whether it names something about a viewer or their sitting, such as age or a time stamp."""
    return bool(_ABOUT_VIEWER.fullmatch(loose(_REMARK.sub("", heading[:200]))))


def is_like_a_viewer(label: str) -> bool:
    """Whether it is a bare number, or one such as S3 or viewer12."""
    return bool(_VIEWER.fullmatch(loose(label)))


def is_training(label: str) -> bool:
    return bool(_TRAINING.match(label))


def stated_number(text: str) -> str | None:
    """The number in a form's answer such as "4 - Good" or "Good (4)"."""
    match = _NUMBER_AND_WORDS.fullmatch(text[:200])
    return match[1] or match[2] if match else None
