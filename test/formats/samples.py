"""Small files of every format, and the ways in which people save them."""

import dataclasses
import os
from collections.abc import Mapping
from pathlib import Path

import numpy as np

REPOSITORY = Path(__file__).parents[2]
OUTSIDE = Path(os.environ.get("TAMP_OUTSIDE_DATA", REPOSITORY.parent / "shared/data"))

TASK = """\
robot: hsr
start:
    base: [0.5, 0, 0.1]
    joints: {arm_lift_joint: 0.1}
bounds: [-4, -4, 4, 4]
objects:
    table: {box: [0.6, 1.0, 0.04], pose: [1.5, 0, 0.58]}
    Café:
        cylinder: {radius: 0.03, height: 0.1}
        pose: [1.4, 0.2, 0.65]
        movable: true
        grasps: [side, top]
        max_tilt: 0.2
        color: [1, 0, 0]
    drawer:
        pose: [0, 1.5, 0.5]
        shapes:
            - {box: [0.4, 0.4, 0.02]}
            - {sphere: 0.01, pose: [0, -0.26, 0.06]}
        joint: {type: prismatic, axis: [0, -2, 0], open: 0.3, value: 0.1}
        handle: [0, -0.26, 0.06]
regions:
    inside: {parent: drawer, pose: [0, 0, 0.01], size: [0.3, 0.3]}
poses:
    coaster: [1.4, -0.2, 0.65]
goal: (and (on Café inside) (closed drawer))
"""

OLD_SCENE = """\
lab
* Étagère
2
box
0.4 0.8 0.02
1 0 0.5
0 0 0 1
0.5 0.25 0 1
cylinder
0.02 0.5
1 0 0.25
0 0 0 1
0 0 0 0
* wedge
1
mesh
4 4
0 0 0
0.1 0 0
0 0.1 0
0 0 0.1
0 2 1
0 1 3
0 3 2
1 2 3
0 1 0
0 0 0 1
0 0 0 0
.
"""

NEW_SCENE = """\
(noname)+
* red cup
1 0 0.5
0 0 0.7071068 0.7071068
2
sphere
0.03
0.1 0 0
0 0 0 1
1 0 0 1
cone
0.02 0.1
0 0 0
0 0 0 1
1 0 0 1
1
rim
0 0 0.05
0 0 0 1
* wall
0 0 0
0 0 0 1
1
plane
-1 0 0 2
0 0 0
0 0 0 1
0 0 0 0
0
.
"""

URDF = """\
<?xml version="1.0" encoding="UTF-8"?>
<robot name="gantré">
    <link name="foot"><collision><geometry><box size="0.2 0.2 0.1"/></geometry></collision></link>
    <link name="post"><collision><origin xyz="0 0 0.2"/>
        <geometry><cylinder radius="0.03" length="0.4"/></geometry></collision></link>
    <link name="palm"><collision><geometry><box size="0.04 0.1 0.04"/></geometry></collision></link>
    <link name="one"><collision><geometry><box size="0.05 0.01 0.02"/></geometry></collision></link>
    <link name="other"><collision><geometry><box size="0.05 0.01 0.02"/></geometry></collision></link>
    <link name="flag"/>
    <joint name="turn" type="continuous"><parent link="foot"/><child link="post"/><axis xyz="0 0 2"/></joint>
    <joint name="lift" type="prismatic"><parent link="post"/><child link="palm"/><origin xyz="0.2 0 0"/>
        <axis xyz="0 0 1"/><limit lower="0.1" upper="0.5" velocity="0.3"/>
        <safety_controller soft_lower_limit="0.12" soft_upper_limit="0.6"/></joint>
    <joint name="finger" type="prismatic"><parent link="palm"/><child link="one"/><origin xyz="0.05 0.005 0"/>
        <axis xyz="0 1 0"/><limit lower="0" upper="0.04" velocity="0.1"/></joint>
    <joint name="thumb" type="prismatic"><parent link="palm"/><child link="other"/><origin xyz="0.05 -0.005 0"/>
        <axis xyz="0 1 0"/><limit lower="-0.04" upper="0" velocity="0.1"/>
        <mimic joint="finger" multiplier="-1"/></joint>
    <joint name="mast" type="prismatic"><parent link="foot"/><child link="flag"/>
        <axis xyz="0 0 1"/><limit lower="0.2" upper="1" velocity="1e16"/></joint>
</robot>
"""

ROBOT = """\
urdf: gantry.urdf
arms:
    bräs:
        joints: [lift, turn]
        gripper: {joint: finger, link: palm, approach: [1, 0, 0], closing: [0, 1, 0], tips: [one, other],
            open: 0.04, closed: 0}
limits:
    lift: {upper: 0.9, velocity: 0.2, acceleration: 0.4}
disabled_pairs:
    foot: [post]
"""

CONTROLLERS = """\
moveit_simple_controller_manager:
    controller_names: [both, mine, hand]
    both: {type: FollowJointTrajectory, action_ns: follow, joints: [panda_joint1, panda_finger_joint1]}
    mine:
        type: FollowJointTrajectory
        action_ns: follow_joint_trajectory
        default: true
        joints: [panda_joint1, panda_joint2, panda_joint3, panda_joint4, panda_joint5, panda_joint6, panda_joint7,
            spare]
    hand: {type: GripperCommand, action_ns: gripper_action, max_effort: 20, parallel: true, default: true,
        joints: [panda_finger_joint1, panda_finger_joint2]}
"""

SAVINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace("\n            ", "\n\t\t\t").replace("\n    ", "\n\t").encode(),
    "decomposed accents": lambda text: text.replace("é", "e\u0301").replace("ä", "a\u0308").encode(),
    "a byte from another code page": lambda text: text.encode().replace("é".encode(), b"\xe9", 1),
    "padded": lambda text: text.replace("\n", "  \n").encode() + b"\n\n",
    "no last newline": lambda text: text.rstrip().encode(),
    "numbers": lambda text: text.replace(" 0.1", " .1").replace("0.02 ", "2e-2 ").encode(),
}


def plain(value):
    """A model object as nested lists, for comparison."""
    if dataclasses.is_dataclass(value):
        fields = (field.name for field in dataclasses.fields(value) if field.name != "description")
        return [type(value).__name__, *(plain(getattr(value, name)) for name in fields)]
    if isinstance(value, Mapping):
        return [[key, plain(item)] for key, item in value.items()]
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value.round(9).tolist() if isinstance(value, np.ndarray) else value


def write(folder, name, content):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def tote(wall=0.01):
    """The triangles of a closed mesh: an open box of 0.3 x 0.2 x 0.1 whose underside is at z = 0."""
    corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    outer, inner = corners * (0.15, 0.1), corners * (0.15 - wall, 0.1 - wall)
    rings = [np.c_[ring, np.full(4, z)] for ring, z in ((outer, 0), (outer, 0.1), (inner, 0.1), (inner, wall))]
    quads = [rings[0][::-1], rings[3]]
    for level in range(3):
        low, high = rings[level : level + 2]
        quads += [np.array([low[i - 1], low[i], high[i], high[i - 1]]) for i in range(4)]
    return np.array([quad[list(half)] for quad in quads for half in ((0, 1, 2), (0, 2, 3))])


def obj_text(triangles):
    vertices = "".join(f"v {x} {y} {z}\n" for x, y, z in triangles.reshape(-1, 3))
    return vertices + "".join(f"f {3 * i + 1}/1/1 {3 * i + 2}//1 {3 * i + 3}\n" for i in range(len(triangles)))


def stl_text(triangles):
    facets = ("".join(f"    vertex {x} {y} {z}\n" for x, y, z in corners) for corners in triangles)
    return (
        "solid é\n" + "".join(f"facet normal 0 0 0\nouter loop\n{f}endloop\nendfacet\n" for f in facets) + "endsolid\n"
    )


def stl_bytes(triangles):
    records = b"".join(bytes(12) + corners.astype("<f4").tobytes() + bytes(2) for corners in triangles)
    return b"solid, but binary".ljust(80) + len(triangles).to_bytes(4, "little") + records


def dae_text(triangles):
    """In centimetres, and lowered by a metre that its node puts back."""
    numbers = (100 * (triangles - (0, 0, 1))).ravel()
    return f"""<?xml version="1.0" encoding="utf-8"?>
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
<asset><unit name="centimètre" meter="0.01"/><up_axis>Z_UP</up_axis></asset>
<library_geometries><geometry id="g"><mesh>
<source id="p"><float_array id="a" count="{len(numbers)}">{" ".join(map(str, numbers))}</float_array>
<technique_common><accessor source="#a" count="{len(numbers) // 3}" stride="3">
<param name="X" type="float"/><param name="Y" type="float"/><param name="Z" type="float"/>
</accessor></technique_common></source>
<vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
<triangles count="{len(triangles)}"><input semantic="VERTEX" source="#v" offset="0"/>
<p>{" ".join(map(str, range(3 * len(triangles))))}</p></triangles>
</mesh></geometry></library_geometries>
<library_visual_scenes><visual_scene id="s">
<node id="n"><translate>0 0 100</translate><instance_geometry url="#g"/></node>
</visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#s"/></scene>
</COLLADA>
"""
