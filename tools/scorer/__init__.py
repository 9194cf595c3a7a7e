"""Scores separations against measured press data. It shares no code with icas.

`data` reads the measurements, and `press` turns them into the colour of any mix of inks. `images`
makes the test images and reads the results, and `figures` compares the two.
"""


class Refusal(Exception):
    """An input that cannot be scored. The message says why."""
