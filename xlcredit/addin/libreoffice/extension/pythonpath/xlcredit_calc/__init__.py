"""The half of the extension that runs in LibreOffice's own Python."""
