"""This computer's addresses, read from its own network settings, and what a tab adds to them."""

import ipaddress
import re
import socket
from urllib.parse import parse_qs

EVERY_ADDRESS = ("0.0.0.0", "::")
# Where Streamlit takes uploads, and where it offers downloads.
UPLOAD_PATH = "/_stcore/upload_file/"
MEDIA_PATH = "/media/"
_MOST_TOKENS = 10
# Adapters of containers, virtual machines and tunnels, which a student's phone cannot reach.
_VIRTUAL = ("docker", "br-", "veth", "virbr", "vmnet", "vmware", "vbox", "virtualbox", "utun", "tun", "tailscale", "wg")


def is_loopback(host: str) -> bool:
    name = host.lower().rstrip(".")
    try:
        return ipaddress.ip_address(name).is_loopback
    except ValueError:
        return name == "localhost" or name.endswith(".localhost")


def url(host: str, port: int, base_path: str = "") -> str:
    name = f"[{host}]" if ":" in host else host
    return f"http://{name}:{port}{base_path}"


def tab_tokens(query: str) -> list[str]:
    """The secrets by which a browser tab is known, newest first, as tab.js puts them in an address."""
    given = parse_qs(query).get("tab", [""])[0]
    return re.findall("[0-9a-f]{32}", given)[:_MOST_TOKENS]


def class_urls(host: str, port: int, base_path: str = "") -> list[str]:
    """Where others on the network reach a server that listens on `host`, the likeliest first."""
    if host not in EVERY_ADDRESS:
        return [] if is_loopback(host) else [url(host, port, base_path)]
    import psutil

    states = psutil.net_if_stats()
    found = []
    for adapter, addresses in psutil.net_if_addrs().items():
        for address in addresses:
            if address.family == socket.AF_INET and adapter in states and states[adapter].isup:
                number = ipaddress.ip_address(address.address)
                if not number.is_loopback:
                    found.append((adapter.lower().startswith(_VIRTUAL), number.is_link_local, address.address))
    return [url(address, port, base_path) for *_, address in sorted(found)]
