"""The voting methods: one file each, and the table that lists them."""

from midgrey.errors import MidgreyError, suggestion
from midgrey.study.methods.acr import Acr
from midgrey.study.methods.acr_hr import AcrHr
from midgrey.study.methods.base import Method
from midgrey.study.methods.ccr import Ccr
from midgrey.study.methods.dcr import Dcr
from midgrey.study.methods.dscqs import Dscqs
from midgrey.study.methods.pc import Pc
from midgrey.study.methods.samviq import Samviq
from midgrey.study.methods.sdsce import Sdsce
from midgrey.study.methods.sscqe import Sscqe
from midgrey.study.settings import Settings

__all__ = ["METHODS", "Method", "method_of"]

METHODS: dict[str, type[Method]] = {
    "dscqs": Dscqs,
    "sscqe": Sscqe,
    "acr": Acr,
    "acr-hr": AcrHr,
    "dcr": Dcr,
    "ccr": Ccr,
    "pc": Pc,
    "samviq": Samviq,
    "sdsce": Sdsce,
}
"""By the name that `method` takes in study.toml."""


def method_of(settings: Settings) -> Method:
    """The method that these settings name, set up by them."""
    if settings.method not in METHODS:
        fix = suggestion(settings.method, METHODS)
        raise MidgreyError(f"method: {settings.method!r} is not one that Midgrey has. {fix}", "method")
    return METHODS[settings.method](settings)
