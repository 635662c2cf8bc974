"""A planning process has no ROS node, so its queries to the graph go through task_planner, over their socket."""

from __future__ import annotations

import pickle
import queue
from collections.abc import Callable

from tamp_planner.reachability.remote import Question, Remote, Unanswered
from tamp_planner.reachability.solution import Solution

QUESTION, REPLY = "question", b"reply"


class Relay:
    """The planning process's end: a `Remote`. Whoever reads the socket puts what begins with REPLY in `replies`."""

    def __init__(self, send: Callable[[str, Question], None], replies: queue.SimpleQueue[bytes]):
        self._send, self._replies = send, replies

    def __call__(self, question: Question) -> Solution | None:
        self._send(QUESTION, question)
        answer: Solution | Unanswered | None = pickle.loads(self._replies.get().removeprefix(REPLY))
        if isinstance(answer, Unanswered):
            raise answer
        return answer


def reply_to(question: Question, remote: Remote | None) -> bytes:
    """The node's end."""
    try:
        return REPLY + pickle.dumps(remote(question) if remote else Unanswered())
    except Unanswered:
        return REPLY + pickle.dumps(Unanswered())
