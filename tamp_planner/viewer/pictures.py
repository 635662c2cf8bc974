"""A plan as an animated GIF, or as a PNG sheet with a still of each step."""

from __future__ import annotations

import io
import math
import textwrap
from collections.abc import Callable

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from tamp_planner.viewer.camera import Camera, Shot
from tamp_planner.viewer.exhibit import Exhibit

FRAME_SIZE = (480, 320)
LONE_SIZE = (900, 600)
FRAME_MILLISECONDS = 100
FRAMES_A_STEP = 20
COLOURS = 48
MOST_FRAMES = 300
MOST_STILLS = 24
SMOOTHING = 2  # pictures are rendered this much larger, then reduced
FOLLOWING_RADIUS = 1.0


def gif(exhibit: Exhibit, on_frame: Callable[[int, int], None] = lambda done, total: None) -> bytes:
    """A mobile robot is followed. Time runs faster while it drives, so that its grasps are not over in a blink."""
    chapters = exhibit.recording.chapters
    times = _frame_times(exhibit, min(MOST_FRAMES, FRAMES_A_STEP * (len(chapters) + 1))) if chapters else [0.0]
    shots, frames = _steadied([_shot(exhibit, time) for time in times]), []
    with Camera(exhibit) as camera:
        keys = [_shot(exhibit, chapter.moment) for chapter in chapters[:: len(chapters) // 6 + 1]]
        yaw = camera.best_yaw(keys or shots, _subjects(exhibit))
        for shot in shots:
            frames.append(_still(camera, shot, yaw, FRAME_SIZE, _caption(exhibit, shot.time), exhibit.problem))
            on_frame(len(frames), len(shots))
    samples = np.vstack([np.asarray(frame) for frame in frames[:: len(frames) // 12 + 1]])
    palette = Image.fromarray(samples).quantize(COLOURS, Image.Quantize.FASTOCTREE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    durations = [FRAME_MILLISECONDS] * len(rest) + [1500]
    return _encoded(first, "GIF", save_all=True, append_images=rest, duration=durations if rest else 0, loop=0)


def sheet(exhibit: Exhibit, on_frame: Callable[[int, int], None] = lambda done, total: None) -> bytes:
    """The start, then each step that moves something. A long plan shows an even choice of its steps."""
    chapters = [chapter for chapter in exhibit.recording.chapters if chapter.body] or exhibit.recording.chapters
    chapters = chapters[:: math.ceil(len(chapters) / (MOST_STILLS - 1)) or 1]
    moments = [(0.0, None), *((chapter.moment, chapter.body) for chapter in chapters)]
    (width, height), columns = FRAME_SIZE if chapters else LONE_SIZE, min(4, math.ceil(math.sqrt(len(moments))))
    whole = Image.new("RGB", (width * columns, height * math.ceil(len(moments) / columns)), "white")
    with Camera(exhibit) as camera:
        for index, (time, body) in enumerate(moments):
            shot = _shot(exhibit, time, body) if index else _overview(exhibit, time)
            yaw = camera.best_yaw([shot], _subjects(exhibit, body))
            caption, problem = (_caption(exhibit, time), "") if index else ("start", exhibit.problem)
            still = _still(camera, shot, yaw, (width - 2, height - 2), caption, problem)
            whole.paste(still, (index % columns * width, index // columns * height))
            on_frame(index + 1, len(moments))
    return _encoded(whole, "PNG")


def _frame_times(exhibit: Exhibit, count: int) -> list[float]:
    """Times that are closer together the nearer they are to a grasp or a release."""
    recording = exhibit.recording
    times = np.linspace(0, recording.duration, 20 * count)
    moments = np.array([chapter.moment for chapter in recording.chapters])
    nearness = 1 / np.sqrt(np.abs(times[:, None] - moments).min(axis=1) + recording.duration / len(moments) / 10)
    return np.interp(np.linspace(0, 1, count), np.cumsum(nearness) / nearness.sum(), times).tolist()


def _overview(exhibit: Exhibit, time: float) -> Shot:
    low, high = exhibit.extent()
    return Shot(time, (low + high) / 2, 0.45 * float(np.linalg.norm(high - low)))


def _shot(exhibit: Exhibit, time: float, body: str | None = None) -> Shot:
    robot, recording = exhibit.task.robot, exhibit.recording
    if body:
        return Shot(time, recording.bodies[body].pose(time)[:3, 3], 0.75 if robot.mobile else 0.4)
    if not (robot.mobile and recording.chapters):
        return _overview(exhibit, time)
    hands = np.mean([recording.link_pose(arm.gripper.link, time)[:2, 3] for arm in robot.arms], axis=0)
    return Shot(time, np.append(hands, 0.6), FOLLOWING_RADIUS)


def _steadied(shots: list[Shot], width: int = 7) -> list[Shot]:
    targets = np.pad([shot.target for shot in shots], ((width // 2, width // 2), (0, 0)), mode="edge")
    return [shot._replace(target=targets[index : index + width].mean(axis=0)) for index, shot in enumerate(shots)]


def _subjects(exhibit: Exhibit, body: str | None = None) -> set[str]:
    robot = exhibit.task.robot
    movable = [body] if body else [thing.name for thing in exhibit.things if thing.kind == "movable"]
    return {*movable, *exhibit.marked, *(link for arm in robot.arms for link in robot.hand_links(arm.gripper))}


def _caption(exhibit: Exhibit, time: float) -> str:
    chapters = exhibit.recording.chapters
    number = next((index for index, chapter in enumerate(chapters, 1) if time <= chapter.end), len(chapters))
    return f"{number}/{len(chapters)}  {chapters[number - 1].title}" if chapters else "start"


def _still(camera: Camera, shot: Shot, yaw: float, size: tuple[int, int], caption: str, problem: str) -> Image.Image:
    image = Image.fromarray(camera.picture(shot, yaw, (size[0] * SMOOTHING, size[1] * SMOOTHING))).reduce(SMOOTHING)
    draw, font, top = ImageDraw.Draw(image), ImageFont.load_default(15), 0
    lines = [(line, "#b01010") for line in textwrap.wrap(problem, size[0] // 8, max_lines=5)]
    for line, colour in [(" ".join(caption.split()), "#20242c"), *lines]:
        draw.rectangle((0, top, draw.textlength(line, font) + 14, top + 22), "white")
        draw.text((7, top + 2), line, colour, font)
        top += 22
    return image


def _encoded(image: Image.Image, kind: str, **options: object) -> bytes:
    data = io.BytesIO()
    image.save(data, kind, optimize=True, **options)
    return data.getvalue()
