"""A plan as one HTML page, which needs no server and no network."""

from __future__ import annotations

import base64
import json
import re
from importlib.resources import files
from typing import Any

import numpy as np

from tamp_planner.formats.files import PathLike, write_text
from tamp_planner.model.plan import Plan
from tamp_planner.model.pose import Array
from tamp_planner.model.task import Task
from tamp_planner.viewer.exhibit import Exhibit


def write_page(task: Task, plan: Plan | None, path: PathLike, title: str = "") -> None:
    write_text(path, page(Exhibit(task, plan), title))


def page(exhibit: Exhibit, title: str = "") -> str:
    """Users' names reach the page only inside the JSON, with no `<` that could end its element."""
    folder = files(__package__)
    parts = {
        "style": (folder / "page.css").read_text("utf-8"),
        "script": "\n".join((folder / name).read_text("utf-8") for name in ("stage.js", "page.js")),
        "data": json.dumps(_data(exhibit, title)).replace("<", "\\u003c"),
    }
    return re.sub(r"\{\{(\w+)\}\}", lambda slot: parts[slot[1]], (folder / "page.html").read_text("utf-8"))


def _data(exhibit: Exhibit, title: str) -> dict[str, Any]:
    plan, recording = exhibit.plan, exhibit.recording
    tracks = {track: index for index, track in enumerate(dict.fromkeys(thing.track for thing in exhibit.things))}
    summary = exhibit.task.robot.name
    if plan and plan.succeeded:
        planner = f" by {plan.algorithm}" if plan.algorithm else ""
        summary += f", cost {plan.cost:.2f}, planned{planner} in {plan.planning_time:.2f} s"
    return {
        "title": title or exhibit.task.robot.name,
        "summary": summary,
        "goal": exhibit.goal,
        "problem": exhibit.problem,
        "duration": recording.duration,
        "extent": exhibit.extent().tolist(),
        "steps": [{"title": chapter.title, "start": chapter.start} for chapter in recording.chapters],
        "tracks": [{"times": _packed(track.times), "values": _packed(track.values)} for track in tracks],
        "things": [
            {
                "name": thing.name,
                "kind": thing.kind,
                "marked": thing.kind not in ("robot", "ground") and thing.name in exhibit.marked,
                "colour": thing.colour,
                "track": tracks[thing.track],
                "top": [*thing.triangles.vertices.mean(axis=0)[:2], thing.triangles.vertices[:, 2].max()],
                "vertices": _packed(thing.triangles.vertices),
                "faces": _packed(thing.triangles.faces, "<u4"),
            }
            for thing in exhibit.things
        ],
    }


def _packed(array: Array, kind: str = "<f4") -> str:
    return base64.b64encode(np.asarray(array, kind).tobytes()).decode()
