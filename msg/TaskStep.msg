# One action of a plan, such as `place cup shelf`. An action that moves nothing has no segments.
string action
string[] args
TaskSegment[] segments
