"""A swarm's run on a map, as a small GIF."""

from collections.abc import Sequence
from io import BytesIO

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from cpso_lite.problems.problem import Array, Problem
from cpso_study.display import plots
from cpso_study.display.drawings import plane

Generation = tuple[Array, Array]  # positions and personal bests, a row a particle
FRAMES = 3  # for each generation, so that the eye can follow a particle
FRAME_MS = 90
PAUSE_MS = 1500
COLOURS = 48


def gif(problem: Problem, history: Sequence[Generation]) -> bytes:
    figure, (panel,) = plots.grid(1)
    figure.set(size_inches=(5.6, 3.9), dpi=100)
    canvas = FigureCanvasAgg(figure)
    plane.chart(panel, problem, " ")
    plane.star(panel, problem.best_x)
    moving = {"animated": True, "clip_on": False, "linestyle": "", "marker": "o"}
    (bests,) = panel.plot(
        [], [], color=plane.ORANGE, mfc="none", ms=8, label="personal best", **moving
    )
    (particles,) = panel.plot([], [], color=plane.BLUE, ms=4.5, label="particle", **moving)
    plots.legend(figure, [plane.FEASIBLE])
    canvas.draw()
    background = canvas.copy_from_bbox(figure.bbox)
    frames = []
    for step in range(FRAMES * (len(history) - 1) + 1):
        generation, part = divmod(step, FRAMES)
        x, p = history[generation]
        next_x = history[generation + 1][0] if part else x
        particles.set_data(*(x + (next_x - x) * part / FRAMES).T)
        bests.set_data(*p.T)
        panel.title.set_text(f"{problem.name}, generation {generation}")
        canvas.restore_region(background)
        for artist in (bests, particles, panel.title):
            panel.draw_artist(artist)
        frames.append(Image.fromarray(np.array(canvas.buffer_rgba())[..., :3]))
    # With one palette and no dithering, a frame stores only the pixels that changed.
    palette = frames[0].quantize(COLOURS, Image.Quantize.FASTOCTREE)
    palette.putpalette([255 if c > 250 else c for c in palette.getpalette() or ()])  # true white
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    times = [PAUSE_MS, *[FRAME_MS] * (len(rest) - 1), PAUSE_MS]
    file = BytesIO()
    first.save(file, "GIF", save_all=True, append_images=rest, duration=times, loop=0)
    return file.getvalue()
