from fiwa_runtime.arrays import Int32s as Int32s
from fiwa_runtime.arrays import Int64s as Int64s
from fiwa_runtime.tracing.kinds import NotCompilable as NotCompilable
