"""How a command's docstring becomes its help."""

import argparse

EXAMPLE = "Example: "


class ParagraphFormatter(argparse.HelpFormatter):
    """Wraps each paragraph by itself, and leaves an example on one line, ready to copy."""

    def _fill_text(self, text: str, width: int, indent: str) -> str:
        paragraphs = []
        for paragraph in text.strip().split("\n\n"):
            is_example = paragraph.startswith(EXAMPLE)
            paragraphs.append(
                paragraph if is_example else super()._fill_text(paragraph, width, indent)
            )
        return "\n\n".join(paragraphs)
