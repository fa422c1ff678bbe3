"""A client of the control API."""

from __future__ import annotations

import json
from http.client import HTTPConnection, HTTPException
from typing import Any
from urllib.parse import urlsplit


class VbusError(Exception):
    """vbus refused a call, or could not be started or reached."""


class Control:
    def __init__(self, url: str, token: str) -> None:
        self._url = url
        self._token = token

    def call(self, method: str, path: str, body: object = None) -> Any:
        __tracebackhide__ = True
        return json.loads(self.fetch(method, path, body))

    def fetch(self, method: str, path: str, body: object = None) -> bytes:
        __tracebackhide__ = True
        headers = {"Authorization": f"Bearer {self._token}", "Content-Type": "application/json"}
        # Unlike urllib, this takes no proxy from the environment. It has no timeout, as one would run on board time
        # under `vbus exec --clock auto`, and a long `advance` would set it off.
        connection = HTTPConnection(urlsplit(self._url).netloc, timeout=None)
        try:
            connection.request(method, f"/api/{path}", None if body is None else json.dumps(body).encode(), headers)
            response = connection.getresponse()
            answer = response.read()
        except (OSError, HTTPException) as error:
            raise VbusError(f"the rig at {self._url} does not answer, so vbus may have ended: {error}") from None
        finally:
            connection.close()
        if response.status != 200:
            raise VbusError(_cause(answer) or f"{self._url} answered {method} /api/{path} with {response.status}")
        return answer


def _cause(answer: bytes) -> str | None:
    try:
        return str(json.loads(answer)["error"])
    except (ValueError, KeyError, TypeError):
        return None
