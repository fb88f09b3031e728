"""Long names, shortened by what they all share."""

import re
from collections.abc import Iterable

_LONG = 24  # characters
_WORD = re.compile(r"[_\-/\\ ]*(?:\.(?=[^\W\d]))?(?:[^_\-/\\ .]|\.(?![^\W\d]))*")
_SEPARATORS = "_-/\\ ."


def short_names(names: Iterable[str]) -> dict[str, str]:
    """Each name, with "…" for the words that all of them have. Short names stay, and no two become one."""
    whole = {name: name for name in names}
    if len(whole) < 2 or max(map(len, whole)) <= _LONG:
        return whole
    words = {name: list(filter(None, _WORD.findall(name))) for name in whole}
    shared = set.intersection(*map(set, words.values()))
    short = {name: _without(own, shared) or name for name, own in words.items()}
    return short if len(set(short.values())) == len(short) else whole


def _without(words: list[str], shared: set[str]) -> str:
    """The shared words go from both ends and, if the rest is still long, from its middle."""
    own = [at for at, word in enumerate(words) if word not in shared]
    if not own:
        return ""
    middle = words[own[0] : own[-1] + 1]
    if len("".join(middle)) > _LONG:
        middle = ["…" if word in shared else word for word in middle]
    text = "…" * (own[0] > 0) + "".join(middle) + "…" * (own[-1] < len(words) - 1)
    return re.sub(f"…[…{re.escape(_SEPARATORS)}]*", "…", text)
