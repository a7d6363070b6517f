"""Printed pages, whether they come from a PDF or from OCR."""
