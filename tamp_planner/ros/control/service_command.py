"""One call of a SetBool service, as execution's `Command`."""

from __future__ import annotations

from rclpy.client import Client
from rclpy.task import Future
from std_srvs.srv import SetBool


class SwitchCommand:
    preempted = False

    def __init__(self, name: str, client: Client, on: bool):
        self.name, self.accepted = name, client.service_is_ready()
        self.done, self.error = not self.accepted, None if self.accepted else "has no service"
        if self.accepted:
            client.call_async(SetBool.Request(data=on)).add_done_callback(self._on_answer)

    def cancel(self) -> None:
        """A call cannot be taken back, and moves nothing."""
        self.done = True

    def _on_answer(self, future: Future) -> None:
        answer = future.result()
        self.error, self.done = None if answer.success else f"refused: {answer.message or 'no reason given'}", True
