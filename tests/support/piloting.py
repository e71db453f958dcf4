"""Working the Textual app from a test."""

import asyncio
import time

from support.terminal import PATIENCE_S


def pilot_through(app, steps):
    """Run the coroutine function `steps` with a pilot at 80 × 24."""

    async def run():
        async with app.run_test(size=(80, 24)) as pilot:
            await steps(pilot)

    try:
        asyncio.run(run())
    finally:
        if app.experiment:
            app.experiment.close()


def screen_text(app):
    return "\n".join(strip.text for strip in app.screen._compositor.render_strips())


async def see(pilot, text, *, gone=False):
    """Wait until `text` is on the screen, or until it is not."""
    deadline = time.monotonic() + PATIENCE_S
    while (text in screen_text(pilot.app)) == gone:
        assert time.monotonic() < deadline, f"waited for {text!r}:\n{screen_text(pilot.app)}"
        await asyncio.sleep(0.05)
