"""Put a live copy of the teaching page on the site."""

import subprocess
import sys
from pathlib import Path

from mkdocs.structure.files import File

COMMAND = "fiwa explain examples/allelectronics.csv --min-count 2 --html"

PAGE = f"""# A live lesson

This is [the teaching page](teaching.md), as the command below writes it. Click in it and step with
the arrow keys, or [open it in the whole window](lesson.html).

```console
$ {COMMAND} lesson.html
```

<iframe src="lesson.html" title="The teaching page"></iframe>
"""


def on_files(files, config):
    root = Path(config.config_file_path).parent
    lesson = subprocess.check_output([sys.executable, "-m", *COMMAND.split()], cwd=root)
    files.append(File.generated(config, "lesson.html", content=lesson))
    files.append(File.generated(config, "live.md", content=PAGE))
