import numpy as np
import pytest
from formats.link_geometry import outside_by, surface_points
from formats.samples import NEW_SCENE, OLD_SCENE, OUTSIDE, dae_text, obj_text, stl_bytes, stl_text, tote, write
from hypothesis import given, settings
from hypothesis import strategies as st

from tamp_planner.formats.decomposition import decompose
from tamp_planner.formats.hulls import simple_hull
from tamp_planner.formats.mesh_file import load_mesh
from tamp_planner.formats.scene_file import load_scene, parse_scene
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.pose import apply, from_values
from tamp_planner.model.shapes import Box, Cylinder, Part

MESHES = {"a.obj": obj_text, "a.stl": stl_text, "b.STL": stl_bytes, "a.dae": dae_text}


def lathe(profile, sides=48):
    """A profile of radii and heights, turned about z."""
    angles = np.arange(sides + 1) % sides * 2 * np.pi / sides
    grid = np.array([[(r * np.cos(a), r * np.sin(a), z) for a in angles] for r, z in profile])
    a, b, c, d = grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]
    return np.concatenate([np.stack(corners, axis=2).reshape(-1, 3, 3) for corners in ((a, b, c), (a, c, d))])


def test_the_older_scene_format():
    shelf, wedge = parse_scene(OLD_SCENE, "lab").bodies.values()
    assert [part.shape for part in shelf.parts] == [Box((0.4, 0.8, 0.02)), Cylinder(0.02, 0.5)]
    assert (shelf.pose @ shelf.parts[1].pose)[:3, 3] == pytest.approx([1, 0, 0.25])
    assert (shelf.color, wedge.color, wedge.parts[0].shape.convex) == ((0.5, 0.25, 0, 1), None, True)


def test_the_newer_scene_format_composes_object_and_shape_poses():
    cup, wall = parse_scene(NEW_SCENE, "lab").bodies.values()
    assert cup.name == "red cup"
    assert (cup.pose @ cup.parts[0].pose)[:3, 3] == pytest.approx([1, 0.1, 0.5])
    assert apply(wall.pose, wall.outline)[:, 0].min() == pytest.approx(2)


@pytest.mark.parametrize("text", [OLD_SCENE, NEW_SCENE])
def test_a_scene_cut_short_fails_with_its_last_line(text):
    lines = text.splitlines()
    for count in range(1, len(lines)):
        with pytest.raises(InvalidRequest, match=f"lab:{count}: the file is cut short"):
            parse_scene("\n".join(lines[:count]), "lab")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.4 0.8 0.02", "0,4 0,8 0,02", "lab:5: .*point, not a comma"),
        ("0.4 0.8 0.02", "400 800 20", "lab:5: .*millimetres"),
        ("0 0.1 0", "0 nan 0", "lab:20: expected a finite number"),
        ("1 2 3", "1 2 4", "lab:17: a triangle names a vertex"),
        ("cylinder", "cilinder", "lab:9: unknown shape"),
        ("* wedge", "* ÉTAGÈRE", "lab:14: .* is repeated"),
    ],
)
def test_a_mistake_in_a_scene_is_named_with_its_line(old, new, message):
    with pytest.raises(InvalidRequest, match=message):
        parse_scene(OLD_SCENE.replace(old, new), "lab")


@pytest.mark.parametrize("name", MESHES)
def test_every_mesh_format_gives_the_same_tote(tmp_path, name):
    mesh = load_mesh(write(tmp_path, name, MESHES[name](tote())), (1, 2, 1))
    assert not mesh.convex
    assert mesh.vertices[mesh.faces] == pytest.approx(tote() * (1, 2, 1), abs=1e-6)


@pytest.mark.parametrize("name", ["a.stl", "b.STL", "a.dae"])
def test_a_mesh_cut_short_is_refused(tmp_path, name):
    with pytest.raises(InvalidRequest, match=name):
        load_mesh(write(tmp_path, name, MESHES[name](tote())[:-100]))


def test_obj_polygons_and_relative_indices(tmp_path):
    mesh = load_mesh(
        write(tmp_path, "a.obj", "v 0 0 0\nv 1 0 0 0.5 0.5 0.5\nv 1 1 0\nv 0 1 0\nf -4 -3 -2 -1\nv 9 9 9\n")
    )
    assert (len(mesh.faces), mesh.vertices.max()) == (2, 1)


@pytest.mark.parametrize(
    ("triangles", "hollow", "most_parts"),
    [
        (tote(), (0, 0, 0.05), 5),
        (tote()[:, ::-1], (0, 0, 0.05), 5),
        (tote()[np.r_[:2, 4:12]], (0, 0, 0.05), 5),
        (np.concatenate([tote() - (0.2, 0, 0), tote() + np.array([0.2, 0, 0])]), (0, 0, 0.005), 10),
        (lathe([(0, 0), (0.04, 0), (0.04, 0.1), (0.036, 0.1), (0.036, 0.005), (0, 0.005)]), (0, 0, 0.05), 30),
        (
            lathe([(0, 0.06), (0.03, 0.06), (0.03, 0), (0.05, 0), (0.05, 0.065), (0, 0.065)], 12).round(6),
            (0, 0, 0.03),
            14,
        ),
    ],
    ids=["tote", "inside out", "a sheet", "two parts", "mug", "a cap with rounded vertices"],
)
def test_convex_parts_cover_the_mesh_and_leave_its_hollow_free(triangles, hollow, most_parts):
    pose = from_values([0.1, 0.2, 0.3, 0.4, 0.5, 0.6])
    parts = [Part(hull) for hull in decompose(apply(pose, triangles))]
    assert len(parts) <= most_parts
    assert outside_by(parts, apply(pose, surface_points(triangles, 2000))).max() < 2e-5
    assert outside_by(parts, apply(pose, [hollow]))[0] > 0.025


@settings(max_examples=15)
@given(st.integers(0, 1000), st.integers(1, 400), st.sampled_from([1, 0.1, 0]))
def test_a_simple_hull_encloses_any_cloud(seed, count, thickness):
    points = np.random.default_rng(seed).normal(size=(count, 3))
    points *= np.array([0.1, 0.05, 0.05 * thickness]) / np.linalg.norm(points, axis=1, keepdims=True)
    assert outside_by([Part(simple_hull(points))], points).max() < 1e-6


@pytest.mark.outside
def test_every_published_scene_loads():
    paths = list((OUTSIDE / "moveit_scenes").glob("*/*.scene"))
    assert len(paths) == 12
    for path in paths:
        assert len(load_scene(path).bodies) == path.read_text().count("\n* "), path
