using System.Globalization;
using System.Text;
using Hil.Core.Kernels;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Calibration.Measurements;

/// <summary>Writes a measurement file row by row. Set which columns it has, then write the header.</summary>
internal sealed class MeasurementWriter(TextWriter writer, TableMount mount, bool hasPhase)
{
    private readonly StringBuilder _row = new();

    public bool HasDistance { get; init; }

    public bool HasFrequency { get; init; }

    public bool HasPhaseGroups { get; init; }

    /// <summary>Of powers without a phase.</summary>
    public string Unit { get; init; } = PowerUnit.Dbm;

    public void WriteHeader(int elementCount)
    {
        var (first, second) = mount.AxisNames();
        string?[] names =
        [
            first + "_deg",
            second + "_deg",
            HasDistance ? "distance_m" : null,
            HasFrequency ? "frequency_hz" : null,
            HasPhaseGroups ? "phase_group" : null,
            hasPhase ? "re,im" : PowerUnit.ColumnOf(Unit),
            .. Enumerable.Range(0, elementCount).Select(n => Invariant($"e{n}")),
        ];
        writer.Write(string.Join(',', names.OfType<string>()) + "\n");
    }

    public void Write(Reading reading)
    {
        var (first, second) = mount.AxesOf(reading.Direction);
        _row.Clear();
        Append(first);
        Append(second);
        Append(HasDistance ? reading.Distance?.Meters : null);
        Append(HasFrequency ? reading.Frequency?.Hertz : null);
        Append(HasPhaseGroups ? reading.PhaseGroup : null);
        Append(hasPhase ? reading.Value.Real : Decibels.OfAmplitude(reading.Value));
        Append(hasPhase ? reading.Value.Imaginary : null);
        foreach (var level in reading.Pattern.Levels)
        {
            _row.Append(level).Append(',');
        }

        _row[^1] = '\n';
        writer.Write(_row);
    }

    private void Append(double? cell)
    {
        if (cell is { } number)
        {
            _row.Append(CultureInfo.InvariantCulture, $"{number},");
        }
    }
}
