"""A stand-in for an ALSA sound card: a pipe that is emptied at a steady pace."""

import contextlib
import os
import threading
from pathlib import Path

import numpy as np

FRAME_BYTES = 8


class Card:
    def __init__(self, pipe):
        self.pipe, self.heard = pipe, bytearray()

    def plug_in(self):
        # ALSA knows its configuration by inode and whole second, and would miss a quick rewrite.
        config = self.pipe.with_suffix(".conf")
        card = f'type file; slave.pcm {{ type null }}; file "{self.pipe}"; format raw'
        config.write_text(f"pcm.default {{ {card} }}")
        config.replace(os.environ["ALSA_CONFIG_PATH"])

    def left(self):
        """All that the left channel has played."""
        whole = len(self.heard) // FRAME_BYTES * FRAME_BYTES
        return np.frombuffer(self.heard[:whole], np.float32)[::2]


@contextlib.contextmanager
def sound_card(folder):
    """The pipe is never left full, since ALSA holds the card's lock while a write waits."""
    card, done = Card(Path(folder) / "card"), threading.Event()
    os.mkfifo(card.pipe)
    pipe = os.open(card.pipe, os.O_RDWR | os.O_NONBLOCK)

    def empty():
        while not done.wait(0.01):
            with contextlib.suppress(BlockingIOError):
                card.heard.extend(os.read(pipe, 1024 * FRAME_BYTES))

    thread = threading.Thread(target=empty)
    thread.start()
    try:
        yield card
    finally:
        done.set()
        thread.join()
        os.close(pipe)
