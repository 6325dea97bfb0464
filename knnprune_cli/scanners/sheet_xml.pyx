"""Measures the sheets of xlsx and ods, and picks numbers from them, in one pass over the tags of their XML.

This is no XML parser. It goes by the names of tags and attributes, and checks next to nothing: calamine reads
the same XML, and reports any damage. All functions take O(bytes).
"""

from libc.stdint cimport int64_t
from libc.stdlib cimport strtoll
from libc.string cimport memchr, memcmp, strcspn, strlen

# Larger numbers count as this, so that no sum overflows.
cdef int64_t HUGE = 2**32


cdef struct Tag:
    const char* name  # without its prefix
    const char* attributes  # where the name ends
    const char* end  # behind the `>`
    Py_ssize_t text_before  # the bytes between the tag before and this one
    bint opens  # `<a/>` both opens and closes
    bint closes


cdef struct Cell:
    int64_t row, column  # from 1
    int64_t next_row  # that of a cell which does not give its place
    int64_t style
    char kind  # its type, such as `n` for a number, or 0 if that has several letters
    bint is_open


def shared_text_sizes(bytes xml):
    """The bytes in each text of an xlsx's sharedStrings.xml."""
    cdef Tag tag
    cdef const char* stop = <const char*>xml + len(xml)
    cdef Py_ssize_t size = 0
    sizes = []
    tag.end = xml
    while advance(&tag, stop):
        size += tag.text_before
        if is_named(&tag, b"si"):
            if tag.opens:
                size = 0
            if tag.closes:
                sizes.append(size)
    return sizes


def measure_xlsx_sheet(bytes xml, const int64_t[::1] text_sizes):
    """Return the last filled row, the first and the last filled column (all from 1), the bytes of shared text
    in all cells, and whether any cell has a formula or an error.

    text_sizes: (shared texts,), input
    """
    cdef Tag tag
    cdef Cell cell = Cell(row=0, column=0, next_row=1, style=0, kind=0, is_open=False)
    cdef const char* stop = <const char*>xml + len(xml)
    cdef int64_t last_row = 0, first_column = HUGE, last_column = 0, text_bytes = 0, index
    cdef bint has_formula_or_error = False
    tag.end = xml
    with nogil:
        while advance_to_content(&tag, &cell, stop):
            last_row = max(last_row, cell.row)
            first_column, last_column = min(first_column, cell.column), max(last_column, cell.column)
            has_formula_or_error |= cell.kind == c"e" or is_named(&tag, b"f")
            if cell.kind == c"s" and is_named(&tag, b"v"):
                index = number(tag.end, 0)
                text_bytes += text_sizes[index] if index < text_sizes.shape[0] else 0
    return last_row, min(first_column, last_column + 1), last_column, text_bytes, has_formula_or_error


def stored_numbers(bytes xml, set columns):
    """Return the row, the column (both from 0), the style and the digits of each number in some columns."""
    cdef Tag tag
    cdef Cell cell = Cell(row=0, column=0, next_row=1, style=0, kind=0, is_open=False)
    cdef const char* stop = <const char*>xml + len(xml)
    numbers = []
    tag.end = xml
    while advance_to_content(&tag, &cell, stop):
        if cell.kind == c"n" and is_named(&tag, b"v") and cell.column - 1 in columns:
            numbers.append((cell.row - 1, cell.column - 1, cell.style, tag.end[:strcspn(tag.end, b"<")]))
    return numbers


cdef inline bint advance_to_content(Tag* tag, Cell* cell, const char* stop) noexcept nogil:
    """Move on to the next element within a cell of xlsx, and tell whether there is one."""
    cdef const char* value
    while advance(tag, stop):
        if is_named(tag, b"c"):
            cell.is_open = not tag.closes
            if tag.opens:
                # A row or a cell that does not give its place follows the one before.
                cell.row, cell.column = cell.next_row, cell.column + 1
                value = attribute(tag, b"r")
                if value:
                    read_reference(value, &cell.row, &cell.column)
                value = attribute(tag, b"t")
                cell.kind = c"n" if not value else value[0] if value_length(value) == 1 else 0
                cell.style = number(attribute(tag, b"s"), 0)
        elif cell.is_open and tag.opens:
            return True
        elif is_named(tag, b"row"):
            if tag.opens:
                cell.next_row = number(attribute(tag, b"r"), cell.next_row)
            if tag.closes:
                cell.next_row, cell.column = cell.next_row + 1, 0
    return False


def measure_ods_sheets(bytes xml):
    """Return for each sheet its name as the XML spells it, the last filled row and column (from 1), the bytes
    of text in all cells with their repeats, and how many empty cells are followed by another cell.
    """
    cdef Tag tag
    cdef const char* stop = <const char*>xml + len(xml)
    cdef const char* value
    cdef int64_t row = 0, column = 0, last_row = 0, last_column = 0, rows = 1, columns = 1, empty_run = 0
    cdef int64_t depth = 0  # A cell may hold a table of its own.
    cdef double text_bytes = 0, empty_cells = 0, copies = 0
    sheets, name = [], b""
    tag.end = xml
    while advance(&tag, stop):
        text_bytes += copies * tag.text_before
        if is_named(&tag, b"table"):
            if tag.opens and depth == 0:
                value = attribute(&tag, b"table:name")
                name = value[:value_length(value)] if value else b""
                row = last_row = last_column = 0
                text_bytes = empty_cells = 0
            if tag.closes and depth + tag.opens == 1:
                sheets.append((name, last_row, last_column, int(text_bytes), int(empty_cells)))
            depth = max(depth + tag.opens - tag.closes, 0)
        elif tag.opens and is_named(&tag, b"s"):  # a run of spaces
            text_bytes += copies * number(attribute(&tag, b"text:c"), 1)
        elif depth != 1:
            continue
        elif tag.opens and is_named(&tag, b"table-row"):
            rows = number(attribute(&tag, b"table:number-rows-repeated"), 1)
            row, column, empty_run = row + rows, 0, 0
        elif is_named(&tag, b"table-cell") or is_named(&tag, b"covered-table-cell"):
            if tag.opens:
                columns = number(attribute(&tag, b"table:number-columns-repeated"), 1)
                column += columns
                empty_cells += empty_run
                empty_run, copies = columns, 0
                if is_filled(&tag):
                    empty_run, copies = 0, <double>rows * columns
                    last_row, last_column = row, max(last_column, column)
                    text_bytes += copies * value_length(attribute(&tag, b"office:string-value"))
                    text_bytes += copies * value_length(attribute(&tag, b"table:formula"))
            if tag.closes:
                copies = 0
    if depth:
        raise ValueError("a sheet has no end")  # calamine would look for it for ever
    return sheets


cdef inline bint is_filled(const Tag* cell) noexcept nogil:
    return (
        attribute(cell, b"office:value-type")
        or attribute(cell, b"table:formula")
        or attribute(cell, b"office:value")
        or attribute(cell, b"office:string-value")
    )


cdef inline bint advance(Tag* tag, const char* stop) noexcept nogil:
    """Move on to the next tag, and tell whether there is one. At `stop` is the zero that ends `bytes`."""
    cdef const char* at = <const char*>memchr(tag.end, c"<", stop - tag.end)
    if not at:
        return False
    tag.text_before = at - tag.end
    tag.opens = at[1] != c"/"
    at += 1 if tag.opens else 2
    tag.name = at
    while <unsigned char>at[0] > c" " and at[0] != c">" and at[0] != c"/":
        if at[0] == c":":
            tag.name = at + 1
        at += 1
    tag.attributes = at
    while at < stop and at[0] != c">":
        # Only in an element do quotes pair up, and a comment begins with `<!`.
        if (at[0] == c'"' or at[0] == c"'") and tag.name[0] != c"!":
            at = <const char*>memchr(at + 1, at[0], stop - at - 1)
            if not at:
                return False
        at += 1
    tag.closes = not tag.opens or (at - 1)[0] == c"/"
    tag.end = at + 1
    return at < stop


cdef inline bint is_named(const Tag* tag, const char* name) noexcept nogil:
    return <size_t>(tag.attributes - tag.name) == strlen(name) and memcmp(tag.name, name, strlen(name)) == 0


cdef inline const char* attribute(const Tag* tag, const char* name) noexcept nogil:
    """Return where an attribute's value starts, just behind its quote, or NULL."""
    cdef const char* at = tag.attributes
    cdef const char* start
    cdef bint is_wanted
    while at < tag.end:
        while at < tag.end and <unsigned char>at[0] <= c" ":
            at += 1
        start = at
        while at < tag.end and <unsigned char>at[0] > c" " and at[0] != c"=":
            at += 1
        is_wanted = <size_t>(at - start) == strlen(name) and memcmp(start, name, strlen(name)) == 0
        while at < tag.end and at[0] != c'"' and at[0] != c"'":
            at += 1
        if at < tag.end and is_wanted:
            return at + 1
        if at < tag.end:
            at += value_length(at + 1) + 2
    return NULL


cdef inline Py_ssize_t value_length(const char* value) noexcept nogil:
    cdef Py_ssize_t length = 0
    while value and value[length] and value[length] != (value - 1)[0]:
        length += 1
    return length


cdef inline int64_t number(const char* digits, int64_t default) noexcept nogil:
    return min(max(strtoll(digits, NULL, 10), 0), HUGE) if digits else default


cdef inline void read_reference(const char* at, int64_t* row, int64_t* column) noexcept nogil:
    """Read a place such as `AB12`."""
    column[0] = 0
    while c"a" <= at[0] | 32 <= c"z":
        column[0] = min(26 * column[0] + (at[0] | 32) - c"a" + 1, HUGE)
        at += 1
    row[0] = number(at, 0)
