"""This computer's addresses, read from its own network settings."""

import ipaddress
import socket

EVERY_ADDRESS = ("0.0.0.0", "::")
# Adapters of containers, virtual machines and tunnels, which a student's phone cannot reach.
_VIRTUAL = ("docker", "br-", "veth", "virbr", "vmnet", "vmware", "vbox", "virtualbox", "utun", "tun", "tailscale", "wg")


def is_loopback(host: str) -> bool:
    name = host.lower().rstrip(".")
    try:
        return ipaddress.ip_address(name).is_loopback
    except ValueError:
        return name == "localhost" or name.endswith(".localhost")


def url(host: str, port: int) -> str:
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def class_urls(host: str, port: int) -> list[str]:
    """Where others on the network reach a server that listens on `host`, the likeliest first."""
    if host not in EVERY_ADDRESS:
        return [] if is_loopback(host) else [url(host, port)]
    import psutil

    states = psutil.net_if_stats()
    found = []
    for adapter, addresses in psutil.net_if_addrs().items():
        for address in addresses:
            if address.family == socket.AF_INET and adapter in states and states[adapter].isup:
                number = ipaddress.ip_address(address.address)
                if not number.is_loopback:
                    found.append((adapter.lower().startswith(_VIRTUAL), number.is_link_local, address.address))
    return [url(address, port) for *_, address in sorted(found)]
