using Hil.Calibration.Files;
using Hil.Core.Input;

namespace Hil.Calibration.Tests.Files;

public class PatternGridTests
{
    [Theory]
    [InlineData("1,0,3\n2,2,0\n")]
    [InlineData("sep=;\n1;0;3\n2;2;0")]
    [InlineData("Beam, 30 degrees\n\n1,0;0,0;3,0;\n;;;\n2,0;2,0;0,0;\n")]
    [InlineData("# left half\n1.0\t0\t3\n2\t2\t0\n")]
    [InlineData("  1  0  3\n  2  2  0\n")]
    [InlineData("a,b,c\n\"1\", \"0\", \"3\"\n2.000000e+00, 2, 0\n")]
    public void Reads_a_grid_however_it_was_saved(string text) =>
        Assert.Equal(
            new ushort[] { 1, 0, 3, 2, 2, 0 },
            PatternGrid.Parse(new CsvTable(text, "p.csv"), 3, 2, 4).Levels.ToArray()
        );

    [Theory]
    [InlineData("1,,3\n2,2,0", 4, "p.csv, line 1: column 1 is missing; it must be a whole level from 0 to 3.")]
    [InlineData("1,0,3\n\n2,2", 4, "p.csv, line 3: column 2 is missing; it must be a whole level from 0 to 3.")]
    [InlineData("1,0,4\n2,2,0", 4, "p.csv, line 1: column 2 is \"4\"; it must be a whole level from 0 to 3.")]
    [InlineData("1,0,0.5\n2,2,0", 4, "p.csv, line 1: column 2 is \"0.5\"; it must be a whole level from 0 to 3.")]
    [InlineData("1,0,3,1\n2,2,0", 4, "p.csv, line 1: the row has 4 cells; the surface has 3 columns.")]
    [InlineData(
        "1,0\n3,2\n2,0",
        4,
        "p.csv: the grid has 3 rows of levels; the surface has 2 rows of 3. For "
            + "a pattern in each row, name the level columns e0 to e5 in a header row."
    )]
    [InlineData(
        "1;0;3.000\n2;2;0",
        4096,
        "p.csv, line 1: column 2 is \"3.000\"; it must be written as 3 or as 3000, since it could mean either."
    )]
    public void Refuses_with_the_place_and_the_cause(string text, int levels, string message) =>
        Assert.Equal(
            message,
            Assert.Throws<InputException>(() => PatternGrid.Parse(new CsvTable(text, "p.csv"), 3, 2, levels)).Message
        );
}
