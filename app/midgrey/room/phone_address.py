"""The address on which Midgrey listens for phones."""

import ipaddress
import re

from midgrey.errors import MidgreyError


def split_address(address: str) -> tuple[str, int]:
    """The host and the port of text such as "192.168.1.20:8750". It must name one address of this computer."""
    match = re.fullmatch(r"(localhost|[0-9.]+|\[[0-9A-Fa-f:]+\]):([0-9]{1,5})", address)
    try:
        if not match or not 1 <= int(match[2]) <= 65535:
            raise ValueError
        host = ipaddress.ip_address("127.0.0.1" if match[1] == "localhost" else match[1].strip("[]"))
    except ValueError:
        raise MidgreyError(
            f"sliders: {address!r} is no address for phones. Give this computer's address and a port, "
            "like 192.168.1.20:8750.",
            "sliders.device",
        ) from None
    if host.is_unspecified or host.is_multicast:
        raise MidgreyError(
            f"sliders: {address} is not one address that a phone can be sent to. Give this computer's own "
            "address on the phones' network, like 192.168.1.20:8750.",
            "sliders.device",
        )
    return str(host), int(match[2])
