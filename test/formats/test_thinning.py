import numpy as np
import trimesh

from tamp_planner.formats.mesh_file import as_shape


def test_a_very_fine_mesh_is_thinned_and_keeps_its_shape_and_its_wires():
    ring = trimesh.creation.torus(0.02, 0.005, major_sections=250, minor_sections=250)
    wire = trimesh.creation.box([0.0001, 0.0001, 0.05]).apply_translation([0.0004, 0.0004, 0.1])
    both = ring + wire
    mesh = as_shape(np.array(both.vertices), np.array(both.faces), "ring")
    assert len(mesh.faces) < len(both.faces) / 5
    x, y, z = mesh.vertices[mesh.vertices[:, 2] < 0.05].T
    assert np.abs(np.hypot(np.hypot(x, y) - 0.02, z) - 0.005).max() < 1e-4
    assert np.ptp(mesh.vertices[mesh.faces][:, :, 2], axis=1).max() > 0.049
