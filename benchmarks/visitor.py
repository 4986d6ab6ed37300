"""A visitor without a browser, who speaks Streamlit's own protocol to a server on this machine."""

import re
import secrets
import time
from dataclasses import dataclass, field

import requests
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.sync.client import connect
from websockets.typing import Subprotocol

from benchmarks.running import Server


@dataclass
class Drawn:
    """One page, as the server sent it."""

    seconds: float = 0.0
    content: bytes = b""
    errors: list[str] = field(default_factory=list)
    downloads: dict[str, str] = field(default_factory=dict)  # the file's id, by its button's


class Visitor:
    """`earlier` is the token of the same tab before a reload."""

    def __init__(self, server: Server, earlier: str = "") -> None:
        self.url = server.url
        self.token = secrets.token_hex(16)
        self.session = ""
        self.page = Drawn()
        address = f"{server.url.replace('http', 'ws')}/_stcore/stream?tab={self.token}-{earlier}"
        self._socket = connect(
            address, subprotocols=[Subprotocol("streamlit")], max_size=None, proxy=None, open_timeout=60
        )
        self._socket.__enter__()
        self._at = ("", "")

    def close(self) -> None:
        self._socket.close()

    def open(self, path: str = "", link: str = "", widget: WidgetState | None = None) -> Drawn:
        request = BackMsg()
        page = Drawn()
        received = []
        self._at = (path, link)
        request.rerun_script.page_name = path
        request.rerun_script.query_string = link
        if widget:
            request.rerun_script.widget_states.widgets.append(widget)
        began = time.perf_counter()
        self._socket.send(request.SerializeToString())
        while True:
            received.append(self._socket.recv(120, decode=False))
            message = ForwardMsg.FromString(received[-1])
            self.session = message.new_session.initialize.session_id or self.session
            element = message.delta.new_element
            if element.HasField("exception") or element.alert.format == element.alert.ERROR:
                page.errors.append(element.alert.body or element.exception.message)
            if element.HasField("download_button"):
                page.downloads[element.download_button.id] = element.download_button.deferred_file_id
            if message.HasField("script_finished") and message.script_finished != message.FINISHED_EARLY_FOR_RERUN:
                page.seconds = time.perf_counter() - began
                page.content = b"".join(received)
                self.page = page
                return page

    def send_file(self, name: str, content: bytes) -> requests.Response:
        with requests.Session() as http:
            http.trust_env = False
            cookie = http.get(f"{self.url}/_stcore/health", timeout=60).cookies["_streamlit_xsrf"]
            address = f"{self.url}/_stcore/upload_file/{self.session}/{name}"
            return http.put(address, files={"file": (name, content)}, headers={"X-Xsrftoken": cookie}, timeout=60)

    def upload(self, key: str, name: str, content: bytes) -> Drawn:
        """Choose a file in the upload box with this key, on the page that is open."""
        self.send_file(name, content).raise_for_status()
        box = re.search(rb"\$\$ID-[0-9a-f]+-" + key.encode(), self.page.content)
        if not box:
            raise LookupError(f"The page has no widget with the key {key}.")
        widget = WidgetState(id=box[0].decode())
        widget.file_uploader_state_value.uploaded_file_info.add(file_id=name, name=name, size=len(content))
        return self.open(*self._at, widget)

    def download(self, key: str) -> str:
        """Press the download button with this key, on the page that is open. Returns the path of its file."""
        request = BackMsg()
        operation = request.backend_operation_request
        operation.request_id = secrets.token_hex(8)
        operation.session_id = self.session
        operation.deferred_file.file_id = next(
            file for button, file in self.page.downloads.items() if button.endswith(f"-get_{key}")
        )
        self._socket.send(request.SerializeToString())
        while True:
            message = ForwardMsg.FromString(self._socket.recv(120, decode=False))
            if message.HasField("backend_operation_response"):
                return message.backend_operation_response.deferred_file.url
