"""One search, split by derivative into parts that need nothing from each other.

S_D = Σ S_X over the partitions X of the data, and a derivative of a sum is the sum of the
derivatives. So each partition sends each part what the part's derivatives need of it, and the
part adds up what it receives. Nothing here knows how the pieces travel.
"""
