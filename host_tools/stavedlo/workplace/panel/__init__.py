"""The JOP panel: a web server between browsers and one board's console. It decides nothing."""
