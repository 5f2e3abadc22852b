"""`python -m tests.golden [KIND=NAME ...]` records the answers of new built-ins and raised revisions."""

import sys

from tests.golden.cases import subjects
from tests.golden.recorded import advice, changed, ever_recorded, recorded, write

known, history, refusals = subjects(), ever_recorded(), []
rows = {(row[0], row[2]): row for row in recorded() if row[0] in known}
for subject in sys.argv[1:] or known:
    revision, answering = known.get(subject) or sys.exit(f"there is no {subject} among {', '.join(known)}")
    answers = answering()
    if cases := changed(subject, revision, answers, history):
        refusals.append(advice(subject, cases))
        continue
    for case, answer in answers.items():
        if rows.get((subject, case), (subject, None))[1] != revision:
            rows[subject, case] = subject, revision, case, answer
            print(f"recorded {subject} on {case} as revision {revision}")
write(rows.values())
sys.exit("\n".join(refusals) or None)
