"""HTML and XML: `tags` cuts the text, `dialects` says what elements mean, `elements` walks them."""
