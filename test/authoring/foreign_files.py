"""Small files in the two formats that `tamp import` takes, and a way to run the command."""

import numpy as np
import pytest
from formats.samples import obj_text, write

from tamp_planner.cli import main
from tamp_planner.formats.hulls import simple_hull
from tamp_planner.model.shapes import Box

SCENE = """\
robot_model_name: panda
robot_state:
  multi_dof_joint_state: {transforms: [{translation: [0, 0, 0.5], rotation: [0, 0, 0, 1]}]}
fixed_frame_transforms:
  - {header: {frame_id: bench}, child_frame_id: world, transform: {translation: {x: 1}, rotation: {w: 1}}}
allowed_collision_matrix:
  entry_names: [panda_link0, panda_link1, "010"]
  entry_values: [[false, true, true], {enabled: [true, false, false]}, [true, false, false]]
link_padding: [{link_name: panda_hand, padding: 0.01}, {link_name: panda_link1, padding: 0}]
world:
  collision_objects:
    - id: 010
      header: {frame_id: bench}
      pose: {position: {x: 0, y: 1, z: 0}, orientation: {x: 0, y: 0, z: 0, w: 0}}
      primitives: [{type: 3, dimensions: [0.14, 0.03]}]
      primitive_poses: [{position: [0, 0, 0.6], orientation: [0, 0, 0, 1]}]
    - id: funnel
      primitives: [{type: cone, dimensions: [0.2, 0.1]}, {type: BOX, dimensions: [1, 2, 3]}]
      primitive_poses: [{position: [2, 0, 0]}, {position: [3, 0, 0]}]
      meshes: [{vertices: [[0, 0, 0], {x: 1}, {y: 1}], triangles: [{vertex_indices: [0, 1, 2]}]}]
      mesh_poses: [{position: [0, 3, 0]}]
"""
REQUEST = """\
start_state:
  joint_state: {name: [panda_joint1, panda_finger_joint1, panda_finger_joint2], position: [0.3, 0.065, 0.065]}
goal_constraints:
  - joint_constraints: [{joint_name: panda_joint1, position: 1.5}]
"""

DOMAIN = """(define (domain blocks) (:predicates (clear ?x) (holding ?x) (upon ?x ?y))
  (:action take :parameters (?x ?y) :precondition (and (clear ?x) (upon ?x ?y))
    :effect (and (holding ?x) (clear ?y) (not (upon ?x ?y))))
  (:action put :parameters (?x ?y) :precondition (and (holding ?x) (clear ?y))
    :effect (and (upon ?x ?y) (not (clear ?y)) (not (holding ?x)))))"""
PROBLEM = """(define (problem one) (:domain blocks) ; a comment with ))
  (:objects RB1 spot1 spot2) (:init (upon rb1 spot2) (clear ghost)) (:goal (upon rb1 spot2))"""


def lagriffoul_files(folder):
    def item(name, mesh, x, y, z, movable, surface=""):
        pose = f"1 0 0 {x} 0 1 0 {y} 0 0 1 {z}"
        placed = f"<name>{name}</name><geom>{mesh}.obj</geom><pose>{pose}</pose>"
        return f"<obj>{placed}<moveable>{movable}</moveable>{surface}</obj>"

    for name, size in {"block": (0.04, 0.04, 0.1), "stand": (0.1, 0.1, 0.7)}.items():
        hull = simple_hull(Box(size).outline() + np.array([0, 0, size[2] / 2]))
        write(folder, f"one_meshes/{name}.obj", obj_text(hull.vertices[hull.faces]))
    ends = "".join(f"<{axis}{end}>{0.7 * (axis == 'z')}</{axis}{end}>" for axis in "xyz" for end in ("min", "max"))
    items = [item(f"spot{n}", "stand", 0.7, y, -1, "false", f"<sssp>{ends}</sssp>") for n, y in ((1, 0.1), (2, -0.1))]
    items.append(item("block_red1", "block", 0.7, 0.1, -0.29, "true", '<grasps><gc type="side"/></grasps>'))
    robot = "<name>pr2</name><basepose>1 0 0 0 0 1 0 0 0 0 1 -1</basepose><movebase>false</movebase><torso>0.2</torso>"
    robot += "<left_arm>0.9 0 0 -0.2 0 -0.2 0</left_arm><right_arm>-0.9 0 0 -0.2 0 -0.2 0</right_arm>"
    scene = f"<problem><objects>{''.join(items)}</objects><robots><robot>{robot}</robot></robots></problem>"
    return [
        write(folder, name, text) for name, text in (("xml/one.xml", scene), ("d.pddl", DOMAIN), ("p.pddl", PROBLEM))
    ]


def tamp(*arguments):
    with pytest.raises(SystemExit) as stop:
        main([str(argument) for argument in arguments])
    return stop.value.code
