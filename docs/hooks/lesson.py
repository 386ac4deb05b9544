"""Put a live copy of the teaching page on the site."""

import subprocess
import sys
from pathlib import Path

from mkdocs.structure.files import File

COMMAND = "fiwa explain examples/allelectronics.csv --min-count 2 --html"

PAGE = f"""# A live lesson

This command wrote the page below. It mines nine shop transactions for the itemsets that are in at
least two of them.

```console
$ {COMMAND} lesson.html
```

Press **Next** to watch Apriori, Eclat and FP-Growth take each step of one loop together. Then open
**Change the semiring**, and ask the same loop another question. You can also
[give the page the whole window](lesson.html), or [make one from your own data](teaching.md).

<iframe src="lesson.html" title="The teaching page"></iframe>
"""


def on_files(files, config):
    root = Path(config.config_file_path).parent
    lesson = subprocess.check_output([sys.executable, "-m", *COMMAND.split()], cwd=root)
    files.append(File.generated(config, "lesson.html", content=lesson))
    files.append(File.generated(config, "live.md", content=PAGE))
