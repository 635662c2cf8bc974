"""`tamp view`."""

from __future__ import annotations

import contextlib
import os
import sys
import webbrowser
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from tamp_planner.cli.options import Json, TaskFile, check_output
from tamp_planner.cli.output import progress, say, say_json
from tamp_planner.formats.files import write_text
from tamp_planner.formats.plan_file import load_plan
from tamp_planner.formats.task_file import load_task
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.viewer.exhibit import Exhibit
from tamp_planner.viewer.page import page
from tamp_planner.viewer.server import PageServer

PAGES, PICTURES = (".html", ".htm"), (".gif", ".png")


def view(
    task: TaskFile,
    plan: Annotated[Path | None, typer.Argument(metavar="PLAN", help="A plan file, failed or not.")] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a page (.html), a film (.gif) or a still a step (.png).")
    ] = None,
    host: Annotated[str, typer.Option(metavar="ADDRESS", help="Where to listen.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(metavar="N", min=0, max=65535, help="0 takes any free port.")] = 0,
    as_json: Json = False,
) -> None:
    """Show a scene and its plan in a browser, until Ctrl-C. A failure is shown with its reason and its objects."""
    check_output(out, task, plan)
    if out and out.suffix.lower() not in PAGES + PICTURES:
        raise InvalidRequest(f"--out {out}: the name must end in .html, .gif or .png")
    with progress("Replaying the plan") as show:
        exhibit = Exhibit(load_task(task), load_plan(plan) if plan else None)
        if out and out.suffix.lower() in PICTURES:
            if not find_spec("PIL"):
                raise InvalidRequest("pictures need Pillow: pip install 'tamp_planner[view]'")
            from tamp_planner.viewer.pictures import gif, sheet

            draw = gif if out.suffix.lower() == ".gif" else sheet
            _write_picture(out, draw(exhibit, lambda done, total: show(f"Drawing picture {done} of {total}")))
        elif out:
            write_text(out, page(exhibit, task.stem))
    if not out:
        _serve(page(exhibit, task.stem), host, port, as_json)
    elif as_json:
        say_json({"out": str(out)})
    else:
        say(f"Written to {out}")


def _write_picture(path: Path, picture: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(picture)
    except OSError as error:
        raise InvalidRequest(f"cannot write {path}: {str(error.strerror).lower()}") from None


def _serve(text: str, host: str, port: int, as_json: bool) -> None:
    with PageServer(text, host, port) as server, contextlib.suppress(KeyboardInterrupt):
        if as_json:
            say_json({"url": server.url})
        else:
            say(f"Showing at {server.url} until Ctrl-C")
        # With no desktop, `webbrowser` would take over the terminal with a text browser.
        desktop = sys.platform == "darwin" or {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ)
        if desktop and sys.stdout.isatty():
            webbrowser.open(server.url)
        server.serve_forever()
