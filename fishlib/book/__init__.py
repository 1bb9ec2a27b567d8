"""The notebooks as pages: the site, its reference and the stand-alone report."""
