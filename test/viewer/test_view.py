import http.client
import io
import threading
from dataclasses import replace

import numpy as np
import pytest
from browser import PROGRAM, Browser
from PIL import Image

from tamp_planner.formats.folders import shipped_folder
from tamp_planner.formats.plan_file import load_plan
from tamp_planner.formats.task_file import load_task, task_from_dict
from tamp_planner.geometry.relations import Arrangement
from tamp_planner.model.errors import Blocked
from tamp_planner.model.plan import Plan
from tamp_planner.model.shapes import Part, Voxels
from tamp_planner.viewer import pictures
from tamp_planner.viewer.exhibit import Exhibit
from tamp_planner.viewer.page import page, write_page
from tamp_planner.viewer.server import PageServer
from tamp_planner.viewer.triangles import triangles_of

TASK = load_task(shipped_folder() / "benchmarks/tasks/hsr_clearing_1_1.yaml")
PLAN = load_plan(shipped_folder() / "benchmarks/tasks/hsr_clearing_1_1.plan.json")
LIKE_HTML = "</script><img src=x onerror=document.title=1>{{data}}"


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    if not PROGRAM:
        pytest.skip("needs Chromium")
    browser = Browser(tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


@pytest.fixture(scope="module")
def exhibit():
    return Exhibit(TASK, PLAN)


@pytest.fixture(scope="module")
def server(exhibit):
    with PageServer(page(exhibit, "clearing")) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,)).start()
        yield server
        server.shutdown()


def blocked():
    """The box that is to blame has a blue cup and its lid inside."""
    objects = {
        LIKE_HTML: {"box": [0.3, 0.3, 0.3], "pose": [0.6, 0, 0.15]},
        "cup": {"box": [0.1, 0.1, 0.1], "pose": [0.6, 0, 0.2], "movable": True, "color": [0, 0, 1]},
        "lid": {"box": [0.1, 0.1, 0.01], "pose": [0.6, 0, 0.255], "movable": True},
    }
    task = task_from_dict({"robot": "panda", "objects": objects, "goal": "(hand-empty)"})
    return task, Plan.failure(Blocked(f"{LIKE_HTML} is in the way", [LIKE_HTML]))


def red_share(pixels):
    return (pixels[..., 0] - pixels[..., 1:].max(axis=-1).astype(int) > 35).mean()


def test_the_recording_ends_where_the_goal_holds(exhibit):
    recording = exhibit.recording
    poses = {name: track.pose(recording.duration) for name, track in recording.bodies.items()}
    assert Arrangement(TASK.scene, poses).holds(("on", "cup1", "inside"))
    assert np.allclose(recording.bodies["cup1"].pose(recording.chapters[0].end), TASK.scene.bodies["cup1"].pose)


def test_an_invalid_plan_is_shown_with_its_fault():
    cup = replace(TASK.scene.bodies["cup1"], max_tilt=0.001)
    exhibit = Exhibit(replace(TASK, scene=replace(TASK.scene, bodies={**TASK.scene.bodies, "cup1": cup})), PLAN)
    assert exhibit.marked == ["cup1"] and "tilts" in exhibit.problem and len(exhibit.recording.chapters) == 4


def test_rows_of_voxels_are_drawn_as_single_boxes():
    centres = np.array([(0, 0, 0), (0.2, 0, 0), (0.1, 0, 0), (0.5, 0, 0), (0, 0.1, 0)])
    vertices, faces = triangles_of([Part(Voxels(centres, np.full(5, 0.1)))])
    assert len(faces) == 3 * 12 and np.linalg.det(vertices[faces]).sum() / 6 == pytest.approx(5 * 0.1**3)


def test_pictures_show_the_motion_and_mark_a_failure(exhibit, monkeypatch):
    monkeypatch.setattr(pictures, "MOST_FRAMES", 4)
    monkeypatch.setattr(pictures, "SMOOTHING", 1)
    assert Image.open(io.BytesIO(pictures.gif(exhibit))).n_frames == 4
    assert red_share(np.array(Image.open(io.BytesIO(pictures.sheet(Exhibit(*blocked())))))) > 0.02


def test_the_server_gives_only_its_page_and_only_to_local_names(server):
    def status(path, **headers):
        connection = http.client.HTTPConnection(*server.server_address)
        connection.request("GET", path, headers=headers)
        with connection.getresponse() as response:
            return response.status

    assert server.server_address[0] == "127.0.0.1"
    assert (status("/"), status("/page.js"), status("/", Host="elsewhere.invalid")) == (200, 404, 403)


def test_the_page_plays_pauses_and_seeks(browser, server):
    def time():
        return browser.value("document.querySelector('#time').valueAsNumber")

    browser.open(server.url)
    assert browser.text("#steps button") == [str(step) for step in PLAN.steps]
    at_start = browser.scene()
    browser.click("#play")
    browser.click("#play")
    paused = time()
    browser.click("#summary")
    assert 0 < paused == time() and browser.text("#play") == ["Play"]
    browser.click("#time", across=0.97)
    assert browser.text("[aria-current]") == ["close drawer"]
    assert (np.abs(browser.scene() - at_start).max(axis=-1) > 20).mean() > 0.003
    browser.click("#steps li:nth-child(2) button")
    assert browser.text("[aria-current]") == ["pick cup1"] and 40 < time() < 60
    assert not browser.heard("Runtime.exceptionThrown")


def test_a_saved_failure_marks_an_object_named_like_html_and_loads_nothing(browser, tmp_path):
    write_page(*blocked(), tmp_path / "failed.html", LIKE_HTML)
    browser.open((tmp_path / "failed.html").as_uri())
    assert browser.text("#problem") == [f"blocked: {LIKE_HTML} is in the way"]
    assert browser.text(".marked") == browser.text("#title") == [LIKE_HTML]
    assert browser.text("img") == [] and red_share(browser.scene()) > 0.02
    requests = [event["request"]["url"] for event in browser.heard("Network.requestWillBeSent")]
    assert [url for url in requests if not url.startswith("data:")] == [(tmp_path / "failed.html").as_uri()]
    assert not browser.heard("Runtime.exceptionThrown")


def test_an_obstacle_hides_no_object_and_a_name_no_other_name(browser, tmp_path):
    write_page(*blocked(), tmp_path / "failed.html")
    browser.open((tmp_path / "failed.html").as_uri())
    pixels = browser.scene()
    assert (pixels[..., 2] - pixels[..., :2].max(axis=-1) > 40).mean() > 0.002
    labels = "[...document.querySelectorAll('#labels span')].map((label) => label.getBoundingClientRect().toJSON())"
    first, second, third = sorted(browser.value(labels), key=lambda box: box["top"])
    assert first["bottom"] <= second["top"] and second["bottom"] <= third["top"]
