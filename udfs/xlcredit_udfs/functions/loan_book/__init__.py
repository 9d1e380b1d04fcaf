"""The provision of a loan book, for `xlcredit ecl` and the provisions workbook alike."""
