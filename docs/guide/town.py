"""Writes the guide's made-up town into the current folder: ``people.csv`` and ``messages.csv``.

Its 360 residents move in four circles. The left keeps more and more to itself over eight months, the right
only closes ranks in May, the centre is large and steady, and the choir has members of every opinion.
"""

import csv
import random
from pathlib import Path

PARTIES = ("Commons", "Heritage", "Civic")
MONTHS = 8
# A circle's size, party, usual answers from 1 to 7 (None is no common view), and the share of its messages
# that stay inside it in each month.
CIRCLES = {
    "left": (80, "Commons", (1.8, 6.3, None, 6.0), [0.6 + 0.045 * month for month in range(MONTHS)]),
    "right": (70, "Heritage", (6.2, 1.8, 1.8, None), [0.0] * 4 + [0.95] * 4),
    "centre": (130, "Civic", (4.0, None, 6.2, 2.0), [0.8] * MONTHS),
    "choir": (80, None, (None, None, None, None), [0.8] * MONTHS),
}

draw = random.Random(1)


def answer(usual):
    return draw.randint(1, 7) if usual is None else min(max(round(draw.gauss(usual, 0.6)), 1), 7)


def write(name, header, rows):
    with Path(name).open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *rows])
    print(f"{name}: {len(rows):,} rows")


everyone = [f"r{number:03}" for number in range(1, 361)]
unplaced = draw.sample(everyone, len(everyone))
people, messages = [], []
for size, party, usual, inside in CIRCLES.values():
    members, unplaced = unplaced[:size], unplaced[size:]
    for person in members:
        vote = party if party and draw.random() < 0.95 else draw.choice(PARTIES)
        leaning, *questions = map(answer, usual)
        if party == "Commons" and draw.random() < 0.1:  # A few on the left dissent.
            leaning = draw.randint(4, 6)
        people.append([person, 99 if draw.random() < 0.05 else leaning, vote, *questions])  # 99 is no answer.
        friends, acquaintances = draw.sample(members, 7), draw.sample(everyone, 3)
        for month, share in enumerate(inside, 1):
            for _ in range(6):
                other = draw.choice(friends if draw.random() < share else acquaintances)
                if other != person:
                    messages.append([person, other, f"2025-{month:02}-{draw.randint(1, 28):02}"])

write("people.csv", ["id", "leaning", "party", "housing", "transport", "taxes"], sorted(people))
write("messages.csv", ["sender", "recipient", "date"], sorted(messages, key=lambda row: row[::-1]))
