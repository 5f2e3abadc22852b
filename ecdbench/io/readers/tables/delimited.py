"""A table in text: CSV, TSV or fields between spaces."""

import csv
import re
from array import array
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import chain
from typing import Any

from ecdbench.core.compute import thread_map
from ecdbench.core.text import counted, quoted
from ecdbench.io.readers import limits
from ecdbench.io.readers.cells import all_tidy, is_number, tidy
from ecdbench.io.readers.content import Content, utf8_blocks
from ecdbench.io.readers.notices import note, refusal
from ecdbench.io.readers.options import ReadOptions
from ecdbench.io.readers.tables import separators
from ecdbench.io.readers.tables.separators import COMMENT_MARKS, ONE_COLUMN, SPACES, without_quoted
from ecdbench.io.readers.tables.table import SAMPLE_ROWS, Column, Layout, Row, Table, cell_of

_SURE_COMMENT = re.compile(r"[#%]([\s#%=*-]|$)|//\s|```")
_EXCEL_HINT = re.compile(rb'"?sep=(.)"?\n')
# What networkx puts after each edge: {'weight': 2}
_ATTRIBUTES = re.compile(rb"[ \t,;]\{('.*|\}[ \t]*$)", re.MULTILINE)
_ATTRIBUTE = re.compile(rb"""'([^']+)': (?:np\.\w+\()?(?:'([^'"]*)'|([^,)}\s"]*))""")


class DelimitedTable(Table):
    """A small file is split in Python, so that it needs no pyarrow; so is any odd block of a large one."""

    def __init__(self, content: Content, options: ReadOptions, holds: str) -> None:
        self.name = content.name
        self.comments: list[str] = []
        self._rows: dict[int, Row] = {}  # Here and below, by line.
        self._doubtful_comments: dict[int, Row] = {}
        self._lines: list[Sequence[int]] = []
        self._waiting: deque[str] = deque()
        self._line = self._comment_count = self._marked_rows = 0
        blocks = self._whole_lines(utf8_blocks(content, options.encoding))
        first, preferred = next(blocks), options.separator
        if hint := _EXCEL_HINT.match(first):
            preferred, first, self._line = hint[1].decode(), first[hint.end() :], 1
        # Of a file with more blocks, only as much as the guesses need is split in Python.
        rest = b"".join(first.split(b"\n", 2 * SAMPLE_ROWS)[2 * SAMPLE_ROWS :]) if content.is_long else b""
        self._blocks: Iterator[bytes] = chain(filter(None, [first.removesuffix(rest), rest]), blocks)
        self._study(first.split(b"\n", SAMPLE_ROWS)[:SAMPLE_ROWS], preferred, holds)
        self._blocks = map(self._look_over, self._blocks)
        while len(self._rows) < 2 and (block := next(self._blocks, None)) is not None:
            self._split_block(block)
        if not self._rows:
            raise refusal(self.name, "the file is empty but for comments and blank lines")
        self.head = [list(map(tidy, row)) for row in list(self._rows.values())[:SAMPLE_ROWS]]
        last_comment = self._split("".join(self.comments[-1:]).lstrip("#%/").lstrip(" "))
        self.commented_header = [tidy(cell).strip('"') for cell in last_comment if self.comments]

    def read(self, layout: Layout, positions: Sequence[int]) -> list[Column]:
        self._rows = dict(list(self._rows.items())[layout.start :])
        parts: list[list[Any]] = [[cells] for cells in self._take_rows(layout, positions)]
        for block in self._blocks:
            from ecdbench.io.readers.tables import bulk

            if arrays := bulk.split_regular(block, self.separator, layout.width, positions):
                self._lines.append(range(self._line + 1, self._line + 1 + len(arrays[0])))
                self._line += len(arrays[0])
            else:
                self._split_block(block)
                arrays = list(map(bulk.packed, self._take_rows(layout, positions)))
            for part, cells in zip(parts, arrays, strict=True):
                part.append(cells)
            limits.check_rows(self.name, sum(map(len, self._lines)))
        self._rows = {line: row for line, row in self._doubtful_comments.items() if layout.claims(row)}
        if count := self._comment_count - len(self._rows):
            note(self.name, f"skipped {counted(count, 'comment line')}")
        if count := self._marked_rows + len(self._rows):
            lines = f"{counted(count, 'line')} starting with # or %"
            note(self.name, f"took {lines} for data; a comment needs a space after its mark")
        is_large = len(self._lines) > 1
        parts = [[*parts.pop(0), cells] for cells in self._take_rows(layout, positions)]
        columns = thread_map(bulk.joined, parts) if is_large else [Column.of(chain(*part)) for part in parts]
        return [Column(all_tidy(column.values), column.codes) for column in columns]

    def place(self, row: int) -> str:
        for lines in self._lines:
            if row < len(lines):
                return f"{self.name}, line {lines[row]}"
            row -= len(lines)
        return self.name

    def _study(self, first: list[bytes], preferred: str | None, holds: str) -> None:
        if flatten := self._attribute_flattener(first):
            first, self._blocks = list(map(flatten, first)), map(flatten, self._blocks)
        lines = [line.decode().lstrip(" ") for line in first]
        plain = [line for line in lines if line.strip() and not line.startswith(COMMENT_MARKS)]
        unsure = [line for line in lines if line.strip() and not _SURE_COMMENT.match(line)]
        sample = plain if len(plain) > 1 else unsure
        self.separator = separators.guess_separator("\n".join(sample), preferred)
        is_list = holds == "ids" or (holds == "opinions" and separators.is_list_of_labels(sample))
        if is_list and self.separator == SPACES != preferred:
            self.separator = ONE_COLUMN
        self.form = separators.FORMS.get(self.separator, f"separated by {self.separator!r}")
        self._widths = {len(self._split(without_quoted(line))) for line in sample[len(sample) // 2 :]}
        firsts = [row[0].strip(' "') for row in map(self._split, plain) if row]
        self._ids_are_numbers = bool(firsts) and all(map(is_number, firsts[1:] or firsts))

    def _look_over(self, block: bytes) -> bytes:
        """Keep its last row and the first with a negative field. Reading a whole column would be slow."""
        may_be_signed = max(self._widths, default=0) > 2 and b"-" in block
        for at in [len(block) - 1, *([block.find(f"{self.separator}-".encode())] if may_be_signed else [])]:
            line = block[block.rfind(b"\n", 0, at) + 1 : block.find(b"\n", at)]
            self.telling = [*self.telling, self._split(without_quoted(line.decode()))]
        return block

    def _take_rows(self, layout: Layout, positions: Sequence[int]) -> list[Row]:
        rows, self._rows = self._rows, {}
        # Between spaces, a field that is left out cannot be told from one that holds a space.
        must_be_full = self.separator == SPACES and not layout.header
        for line, row in rows.items():
            is_odd = (must_be_full and 1 < len(row) < layout.width) or any(map(tidy, row[layout.width :]))
            if is_odd and not layout.may_differ(row):
                expected = f"{'the header has' if layout.header else 'other lines have'} {layout.width}"
                cause = f"it has {counted(len(row), 'field')} where {expected}. A line holds one edge"
                hint = "if the further fields are only remarks, give both columns by number"
                quotes = f"a field with {quoted(self.separator)} in it needs quotes"
                raise refusal(f"{self.name}, line {line}", f"{cause} or opinion, and {quotes}; {hint}")
        self._lines.append(array("q", rows))
        return [[cell_of(row, position) for row in rows.values()] for position in positions]

    def _split_block(self, block: bytes) -> None:
        """Add the rows that are not blank. An open quote draws in the next block."""
        self._waiting.extend(block.decode().split("\n")[:-1])
        while self._waiting:
            text = self._waiting.popleft()
            line = self._line = self._line + 1
            if text.lstrip(" ").startswith(COMMENT_MARKS) and self._skip_comment(text.lstrip(" ")):
                continue
            row = self._split_quoted(text) if '"' in text and self.separator != SPACES else self._split(text)
            if "".join(row).strip():
                self._rows[line] = row

    def _split(self, text: str) -> Row:
        """The fields of one line, for which quotes matter only between spaces."""
        return separators.split_on_spaces(text) if self.separator == SPACES else text.split(self.separator)

    def _skip_comment(self, text: str) -> bool:
        """``#maga,#vote`` is a row, if it is as wide as the others and their ids are not numbers."""
        if not _SURE_COMMENT.match(text) and len(self._split(without_quoted(text))) in self._widths:
            if not self._ids_are_numbers:
                self._marked_rows += 1
                return False
            self._doubtful_comments[self._line] = [cell.strip(' "') for cell in self._split(text)]
        self._comment_count += 1
        if not self._rows and not self._lines and len(self.comments) < SAMPLE_ROWS:
            self.comments.append(text)
        return True

    def _split_quoted(self, text: str) -> Row:
        place, taken = f"{self.name}, line {self._line}", [f"{text}\n"]

        def feed() -> Iterator[str]:
            while True:
                yield taken[-1]
                if not self._waiting:
                    self._waiting.extend(next(self._blocks, b"").decode().split("\n")[:-1])
                self._line += 1
                taken.append(f"{self._waiting.popleft()}\n")

        delimiter = "\x1f" if self.separator == ONE_COLUMN else self.separator
        try:
            row = next(csv.reader(feed(), delimiter=delimiter, skipinitialspace=True))
            if len(taken) > 1:  # Two stray quotes must not swallow the rows between them.
                next(csv.reader(taken, delimiter=delimiter, skipinitialspace=True, strict=True))
        except (csv.Error, IndexError):
            cause = "a quote opens here and is not closed; the file is truncated, or it must be doubled"
            raise refusal(place, cause) from None
        return row

    def _attribute_flattener(self, sample: list[bytes]) -> Callable[[bytes], bytes] | None:
        """If lines end in networkx's attributes, a function that turns those into a field for each key."""
        found = [
            found[0] for line in sample if line.rstrip()[-1:] == b"}" and (found := _ATTRIBUTES.search(line))
        ]
        if not 2 * len(found) >= sum(line[:1] not in b"#%" for line in sample) > 0:
            return None
        keys = list(dict.fromkeys(key for key, *_ in _ATTRIBUTE.findall(b"".join(found))))
        self.last_names = [key.decode() for key in keys]

        @lru_cache(2**16)
        def as_fields(attributes: bytes) -> bytes:
            if not attributes.rstrip().endswith(b"}"):
                return attributes
            values = {key: bare or b'"%s"' % text for key, text, bare in _ATTRIBUTE.findall(attributes)}
            return b"".join(attributes[:1] + values.get(key, b'""') for key in keys)

        return partial(_ATTRIBUTES.sub, lambda found: as_fields(found[0]))

    def _whole_lines(self, blocks: Iterator[bytes]) -> Iterator[bytes]:
        """A last line without its line end comes with the lines before it."""
        pending = next(blocks, b"")
        for block in blocks:
            cut = pending.rfind(b"\n") + 1
            if len(pending) - cut > limits.MAX_LINE_BYTES:
                cause = f"it is longer than the limit of {limits.MAX_LINE_BYTES / 2**20:g} MiB"
                raise refusal(f"{self.name}, line {self._line + 1}", cause)
            if cut:
                yield pending[:cut]
            pending = pending[cut:] + block
        lines, _, rest = pending.rpartition(b"\n")
        self.ends_mid_line = bool(rest.strip(b" \t\x1a"))
        yield (pending if self.ends_mid_line else lines) + b"\n"
