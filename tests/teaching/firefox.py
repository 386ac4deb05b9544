"""Headless Firefox, driven over its own protocol, Marionette. Playwright needs a patched build."""

import json
import socket
import subprocess
import time
from contextlib import contextmanager

IN_A_FRAME = """
const [html, width, height, script, done] = arguments;
const frame = Object.assign(document.createElement("iframe"), { srcdoc: html, width, height });
frame.onload = () => {
  try { done({ result: frame.contentWindow.eval(script) }); } catch (error) { done({ error: `${error}` }); }
};
document.body.replaceChildren(frame);
"""  # noqa: E501


class Firefox:
    """One session. A message is its length, a colon, and that many bytes of JSON."""

    def __init__(self, stream, blank):
        self.stream = stream
        self.receive()  # The greeting.
        self.call("WebDriver:NewSession")
        self.call("WebDriver:SetTimeouts", script=280_000)
        self.call("WebDriver:Navigate", url=blank.as_uri())

    def receive(self):
        digits = b""
        while (byte := self.stream.read(1)).isdigit():
            digits += byte
        return json.loads(self.stream.read(int(digits)))

    def call(self, command, **arguments):
        message = json.dumps([0, 1, command, arguments]).encode()
        self.stream.write(b"%d:%s" % (len(message), message))
        self.stream.flush()
        _, _, error, result = self.receive()
        assert error is None, error
        return result

    def evaluate(self, html, size, script):
        """A script's value in a page of some size. A frame can be narrower than a window can."""
        arguments = [html, *size, script]
        value = self.call("WebDriver:ExecuteAsyncScript", script=IN_A_FRAME, args=arguments)[
            "value"
        ]
        assert "error" not in value, value
        return value["result"]


@contextmanager
def launched(program, profile):
    """A Firefox with an empty `profile` folder. It takes a free port, and writes there which."""
    (profile / "user.js").write_text('user_pref("marionette.port", 0);')
    (profile / "blank.html").write_text("<!DOCTYPE html>")
    command = [program, "--headless", "--marionette", "--no-remote", "--profile", profile]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            port = profile / "MarionetteActivePort"
            while not (port.exists() and port.read_text()):
                assert process.poll() is None, "Firefox ended before it could be driven"
                time.sleep(0.1)
            address = ("127.0.0.1", int(port.read_text()))
            with socket.create_connection(address) as link, link.makefile("rwb") as stream:
                yield Firefox(stream, profile / "blank.html")
        finally:
            process.terminate()
