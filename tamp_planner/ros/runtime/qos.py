"""The quality of service that several topics share."""

from rclpy.qos import DurabilityPolicy, HistoryPolicy, QoSProfile

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)  # a late subscriber gets the last message

# An action's services keep only ten requests or answers by default, and silently drop the rest of a burst.
_KEEP_ALL = QoSProfile(history=HistoryPolicy.KEEP_ALL)
ACTION_QUEUES = {f"{service}_service_qos_profile": _KEEP_ALL for service in ("goal", "cancel", "result")}
