"""From files and in-memory tables to datasets. Each part imports only those listed before it.

`text` opens and decodes input, and reads the formats that have a record a line. `tables` makes a
`Table` of cells from any other format, and transactions from its cells. `infer` works out a table's
header and layout. `events` is `fiwa.read_sequences`, and `dispatch` is `fiwa.read`.
"""
