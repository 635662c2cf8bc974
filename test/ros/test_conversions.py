"""Poses at the ROS edge are the same with tf_transformations as without."""

import numpy as np
import pytest
from geometry_msgs.msg import Point, Pose, Quaternion
from hypothesis import given
from hypothesis import strategies as st

from tamp_planner.model.pose import from_values
from tamp_planner.ros.conversions import poses as conversions

TENTHS = st.integers(-20, 20).map(lambda number: number / 10)


@pytest.mark.parametrize("library", ["tf_transformations", None])
@given(values=st.tuples(*[TENTHS] * 7))
def test_a_pose_survives_its_message(library, values):
    """Also with a quaternion that is zero or not of unit length."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(conversions, "tf_transformations", library and pytest.importorskip(library))
        position, turn = dict(zip("xyz", values, strict=False)), dict(zip("xyzw", values[3:], strict=True))
        pose = conversions.pose_from_msg(Pose(position=Point(**position), orientation=Quaternion(**turn)))
        assert np.allclose(pose, from_values(values))
        assert np.allclose(conversions.pose_from_msg(conversions.pose_to_msg(pose)), pose)
