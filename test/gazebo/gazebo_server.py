"""Gazebo in lock step with a test, with gz_ros2_control's part played here. It runs under Gazebo's own Python.

The first line of stdin describes the simulation. Each later one has a number of control periods and commands, and is
answered on the file descriptor that the argument names.
"""

import json
import math
import os
import sys
from xml.etree import ElementTree

import gz.math7  # noqa: F401  sim8 returns its types
from gz import sim8
from stock_controllers import TYPES


class Joint:
    """One <joint> of the URDF's <ros2_control> block."""

    def __init__(self, entry, urdf):
        self.name = entry.get("name")
        described = urdf.find(f"joint[@name='{self.name}']")
        self.mimic, self._endless = described.find("mimic"), described.get("type") == "continuous"
        self.interface = next((each.get("name") for each in entry.iterfind("command_interface")), None)
        self.position, self.velocity = float(entry.findtext("state_interface[@name='position']/param")), 0.0
        self.command = self.position if self.interface == "position" else 0.0

    def present(self, ecm):
        """`position` is as the controllers last read it, which may be a step ago."""
        return (self.simulated.position(ecm) or [self.position])[0]

    def error(self, wanted):
        return math.remainder(wanted - self.position, math.tau) if self._endless else wanted - self.position


class Server:
    def __init__(self, setup, answers):
        urdf, parameters = ElementTree.fromstring(setup["urdf"]), setup["parameters"]
        manager = parameters["controller_manager"]["ros__parameters"]
        self._rate, self._gain = manager["update_rate"], float(urdf.findtext(".//position_proportional_gain"))
        self._joints = {entry.get("name"): Joint(entry, urdf) for entry in urdf.iterfind("ros2_control/joint")}
        self._results, self._answers, self._periods, self._links = {}, answers, 1, None
        self._updated = 0.0
        self._controllers = {
            name: TYPES[manager[name]["type"]](parameters[name]["ros__parameters"], self._joints, self._results)
            for name in setup["controllers"]
        }

    def _find(self, ecm):
        world = sim8.World(sim8.world_entity(ecm))
        models = {model.name(ecm): model for model in map(sim8.Model, world.models(ecm))}
        for joint in self._joints.values():
            joint.simulated = sim8.Joint(models["robot"].joint_by_name(ecm, joint.name))
            joint.simulated.enable_position_check(ecm, True)
            joint.simulated.enable_velocity_check(ecm, True)
            joint.simulated.reset_position(ecm, [joint.position])
        self._links = {name: sim8.Link(model.canonical_link(ecm)) for name, model in models.items()}

    def write(self, info, ecm):
        if self._links is None:
            self._find(ecm)
        for joint in self._joints.values():
            if joint.mimic is not None:  # its offset is ignored, as by gz_ros2_control
                wanted = float(joint.mimic.get("multiplier", 1)) * self._joints[joint.mimic.get("joint")].present(ecm)
                joint.simulated.set_velocity(ecm, [self._rate * (wanted - joint.present(ecm))])
            elif joint.interface == "position":
                joint.simulated.set_velocity(ecm, [self._gain * self._rate * (joint.command - joint.position)])
            elif joint.interface == "velocity":
                joint.simulated.set_velocity(ecm, [joint.command])

    def read(self, info, ecm):
        time = info.sim_time.total_seconds()
        if time < self._updated + 1 / self._rate - 1e-9:
            return
        self._updated = time
        for joint in self._joints.values():
            [joint.position], [joint.velocity] = joint.simulated.position(ecm), joint.simulated.velocity(ecm)
        self._periods -= 1
        if not self._periods:
            self._exchange(time, ecm)
        for controller in self._controllers.values():
            controller.update(time, 1 / self._rate)

    def _exchange(self, time, ecm):
        state = {
            "time": time,
            "joints": {name: joint.position for name, joint in self._joints.items()},
            "poses": {name: values_of(link.world_pose(ecm)) for name, link in self._links.items()},
            "errors": {name: controller.error for name, controller in self._controllers.items()},
            "results": list(self._results.items()),
        }
        print(json.dumps(state), file=self._answers, flush=True)
        self._results.clear()
        if not (line := sys.stdin.readline()):
            os._exit(0)
        self._periods, commands = json.loads(line)
        for name, goal, content in commands:
            if content:
                self._controllers[name].submit(goal, time, **content)
            else:
                self._controllers[name].cancel(goal)


def values_of(pose):
    turn = pose.rot()
    return [pose.x(), pose.y(), pose.z(), turn.x(), turn.y(), turn.z(), turn.w()]


def main():
    setup = json.loads(sys.stdin.readline())
    with open(int(sys.argv[1]), "w") as answers:
        server, fixture = Server(setup, answers), sim8.TestFixture(setup["world"])
        fixture.on_pre_update(server.write)
        fixture.on_post_update(server.read)
        fixture.finalize()
        fixture.server().run(True, 0, False)


if __name__ == "__main__":
    main()
