"""Requests to the service."""
import http.client
import json
import urllib.error
import urllib.request
from typing import Any

from ._errors import HilError, InputError

BAD_INPUT = (400, 404, 413)


class Http:
    def __init__(self, url: str, token: str | None, timeout: float) -> None:
        self.url = url.rstrip("/")
        self._timeout = timeout
        self._headers = {} if token is None else {"Authorization": f"Bearer {token}"}
        # The bench is on this network, so a web proxy has no part in reaching it.
        self._opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def call(self, method: str, path: str, body: dict[str, Any] | None = None) -> Any:
        """Sends and receives JSON. A key whose value is None is left out."""
        data = None
        if body is not None:
            given = {key: value for key, value in body.items() if value is not None}
            data = json.dumps(given).encode()
        return json.loads(self.exchange(method, path, data) or b"null")

    def upload(self, path: str, file: bytes) -> Any:
        return json.loads(self.exchange("POST", path, file))

    def exchange(self, method: str, path: str, data: bytes | None = None) -> bytes:
        headers = {**self._headers, "Content-Type": "application/json"}
        request = urllib.request.Request(f"{self.url}/api/{path}", data, headers, method=method)
        try:
            with self._opener.open(request, timeout=self._timeout) as response:
                return bytes(response.read())
        except urllib.error.HTTPError as refusal:
            kind = InputError if refusal.code in BAD_INPUT else HilError
            raise kind(_detail(refusal)) from None
        except (OSError, http.client.HTTPException) as failure:
            raise HilError(f"{self.url}: the service does not answer ({failure}); is hil serve running?") from failure


def _detail(refusal: urllib.error.HTTPError) -> str:
    with refusal:
        try:
            return str(json.load(refusal)["detail"])
        except (ValueError, KeyError):
            return f"The service answered {refusal.code} {refusal.reason}."
