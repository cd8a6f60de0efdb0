"""Keeps a tenant's URL from reaching the networks that only this server can reach."""

import socket
from collections.abc import Callable, Sequence
from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network, ip_address, ip_network

from attestary.domain.errors import Invalid

Address = IPv4Address | IPv6Address
Resolver = Callable[[str], Sequence[str]]

_NAT64 = IPv6Network("64:ff9b::/96")
_GLOBAL_UNICAST = IPv6Network("2000::/3")
# Python before 3.11.10 and 3.12.4 takes most of this for global.
_PROTOCOL_ASSIGNMENTS = IPv4Network("192.0.0.0/24")


def resolve_by_system(host: str) -> list[str]:
    return [str(place[0]) for *_, place in socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)]


class AddressGuard:
    def __init__(self, allowed: str, resolve: Resolver = resolve_by_system) -> None:
        """`allowed` lists the networks that the operator has opened, with commas between."""
        try:
            self._allowed = [ip_network(network) for network in allowed.replace(",", " ").split()]
        except ValueError as error:
            raise Invalid("invalid_setting", f"ATTESTARY_WEBHOOK_NETWORKS is wrong: {error}.") from error
        self._resolve = resolve

    def addresses_of(self, host: str) -> list[Address]:
        """Connect to these, and not to the name, whose next answer may differ. There are none if it has no answer."""
        try:
            addresses = [ip_address(found) for found in dict.fromkeys(self._resolve(host))]
        except (OSError, UnicodeError):
            return []
        if not all(self._permits(_destination(address)) for address in addresses):
            raise Invalid(
                "address_refused",
                "This URL leads to an address that is not public. "
                "The operator can allow it with ATTESTARY_WEBHOOK_NETWORKS.",
            )
        return addresses

    def _permits(self, address: Address) -> bool:
        return _is_public(address) or any(address in network for network in self._allowed)


def _destination(address: Address) -> Address:
    """The IPv4 address that an IPv6 one stands for, if any."""
    if isinstance(address, IPv4Address):
        return address
    if address in _NAT64:
        return IPv4Address(address.packed[-4:])
    return address.ipv4_mapped or address.sixtofour or address


def _is_public(address: Address) -> bool:
    if isinstance(address, IPv6Address):
        return address.is_global and address in _GLOBAL_UNICAST
    return address.is_global and not address.is_multicast and address not in _PROTOCOL_ASSIGNMENTS
