using System.Numerics;
using Hil.Core.Input;
using Hil.Core.Scenarios;
using static System.FormattableString;

namespace Hil.Core.Channels.Files;

/// <summary>Reads a channel from a CSV file with a row for each ray. A link without rows is not heard.</summary>
/// <param name="hall">The scenario that names the file, whose APs and streams the rows must keep to.</param>
internal sealed class RayFile(string path, Scenario hall) : IChannelFile
{
    public const int MaxRays = 2_000_000;
    private const long MaxBytes = 200_000_000;

    private static readonly string[] Required = ["ap", "uav", "antenna", "re", "im", "theta_deg", "phi_deg"];
    private static readonly string[] Optional = ["doppler_hz", "delay_s"];

    /// <summary>By AP and then stream.</summary>
    private readonly Lazy<List<FileRay>[][]> _rays = new(() => Read(path, hall));

    public string Path => path;

    public string Description => "the rays of a file";

    public IApChannel At(Scenario scenario, int ap) => new RayFileChannel(_rays.Value[ap], scenario, ap);

    private static List<FileRay>[][] Read(string path, Scenario hall)
    {
        var table = new CsvTable(TextFile.Read(path, MaxBytes), path);
        var streams = new StreamLayout(hall.Uavs);
        List<FileRay>[][] rays =
        [
            .. hall.AccessPoints.Select(_ => Array.ConvertAll(streams.Owner, _ => new List<FileRay>())),
        ];
        var header = table.Lines().Select(line => line.Uncommented()).FirstOrDefault(IsHeader)
            ?? throw new InputException(
                $"{path}: it has no header; a ray file begins with {string.Join(',', Required)}."
            );
        var columns = Columns(table, header);
        var count = 0;
        foreach (var line in table.Rows().Where(line => line.Number > header.Number || !IsText(line)))
        {
            count++;
            if (count > MaxRays)
            {
                throw table.Error(line, Invariant($"this is ray {count}; at most {MaxRays} are allowed"));
            }

            var row = new Row(table, columns, line);
            var ap = row.Index("ap", hall.AccessPoints.Count);
            var uav = row.Index("uav", hall.Uavs.Count);
            var antenna = row.Index("antenna", hall.Uavs[uav].Antennas.Count);
            rays[ap][streams.First[uav] + antenna].Add(row.Ray());
        }

        if (count == 0)
        {
            throw new InputException($"{path}: it has no rays; at least one is needed.");
        }

        return rays;
    }

    private static bool IsText(CsvLine line) => !CsvTable.IsNumber(line[0]);

    /// <summary>A title or a comment may come before the header.</summary>
    private static bool IsHeader(CsvLine line) =>
        line.Cells.Count(cell => Required.Contains(cell, StringComparer.OrdinalIgnoreCase)) > 2;

    private static Dictionary<string, int> Columns(CsvTable table, CsvLine header)
    {
        var allowed = $"{string.Join(", ", Required)}, and optionally {string.Join(" and ", Optional)}";
        var columns = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase);
        foreach (var (place, name) in header.Cells.Index())
        {
            // A misspelt doppler_hz must not turn into a channel that stands still.
            var isKnown = Required.Concat(Optional).Contains(name, StringComparer.OrdinalIgnoreCase);
            if (!isKnown || !columns.TryAdd(name, place))
            {
                var problem = isKnown ? "is given twice" : "is not known";
                throw table.Error(header, $"the column {UserText.Quote(name)} {problem}; the columns are {allowed}");
            }
        }

        if (Array.Find(Required, name => !columns.ContainsKey(name)) is { } missing)
        {
            throw table.Error(header, $"there is no column {missing}; the columns are {allowed}");
        }

        return columns;
    }

    /// <summary>One line of the file, whose cells are found by their column's name.</summary>
    private readonly record struct Row(CsvTable Table, Dictionary<string, int> Columns, CsvLine Line)
    {
        public int Index(string name, int count)
        {
            var value = Table.Number(Line, Columns[name], name);
            if (!double.IsInteger(value) || value < 0 || value >= count)
            {
                var allowed = Invariant($"a whole number from 0 to {count - 1}, since the scenario has {count}");
                throw Table.Refuse(Line, Columns[name], name, allowed);
            }

            return (int)value;
        }

        public FileRay Ray()
        {
            if (Line.Cells.Length > Columns.Count)
            {
                throw Table.Error(Line, Invariant($"it has {Line.Cells.Length} cells; the header has {Columns.Count}"));
            }

            // A passive channel has no gain, so a larger amplitude is in decibels or some other unit.
            var amplitude = new Complex(Number("re", -1, 1), Number("im", -1, 1));
            var theta = double.DegreesToRadians(Number("theta_deg", 0, 180));
            var phi = double.DegreesToRadians(Number("phi_deg", -360, 360));
            var doppler = Number("doppler_hz", -1e6, 1e6);
            return new FileRay(amplitude, Vector3D.FromAngles(theta, phi), doppler, Number("delay_s", 0, 1e-3));
        }

        /// <summary>0 for a column that the file does not have.</summary>
        private double Number(string name, double min, double max)
        {
            if (!Columns.TryGetValue(name, out var column))
            {
                return 0;
            }

            var value = Table.Number(Line, column, name);
            if (value < min || value > max)
            {
                throw Table.Refuse(Line, column, name, Invariant($"from {min} to {max}"));
            }

            return value;
        }
    }
}
