import numpy as np
import pytest

from tamp_planner.formats.hulls import simple_hull
from tamp_planner.formats.task_file import load_task
from tamp_planner.geometry.extents import center_of_mass_of
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.pose import translation
from tamp_planner.model.scene import Body
from tamp_planner.model.shapes import Part

MALLET = "shapes: [{box: [0.2, 0.02, 0.02]}, {box: [0.04, 0.1, 0.02], pose: [0.12, 0, 0]}]"


def mallet(folder, notes=""):
    (folder / "task.yaml").write_text(f"robot: panda\nobjects:\n  mallet: {{{MALLET}, pose: [1, 0, 0], {notes}}}\n")
    return load_task(folder / "task.yaml").scene.bodies["mallet"]


def test_the_centre_of_mass_is_by_default_the_middle_of_the_volume(tmp_path):
    body = mallet(tmp_path)
    assert center_of_mass_of(body) == pytest.approx([0.06, 0, 0])
    assert body.friction == 0.5


def test_a_pyramid_has_its_centre_of_mass_at_a_quarter_of_its_height():
    pyramid = simple_hull(np.array([(1, 1, 0), (1, -1, 0), (-1, 1, 0), (-1, -1, 0), (0, 0, 2.0)]))
    body = Body("pyramid", (Part(pyramid, translation((3, 0, 0))),))
    assert center_of_mass_of(body) == pytest.approx([3, 0, 0.5])


def test_a_given_centre_of_mass_and_friction_are_kept(tmp_path):
    body = mallet(tmp_path, "center_of_mass: [0.11, 0, 0], friction: 0.9")
    assert center_of_mass_of(body) == pytest.approx([0.11, 0, 0])
    assert body.friction == 0.9


@pytest.mark.parametrize(
    ("notes", "message"), [("center_of_mass: [1.06, 0, 0]", "outside the object"), ("friction: 0", "friction")]
)
def test_impossible_values_are_refused(notes, message, tmp_path):
    with pytest.raises(InvalidRequest, match=message):
        mallet(tmp_path, notes)
