using System.Numerics;
using Hil.Core.Input;
using Hil.Core.Kernels;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Calibration.Optimising;

/// <summary>
/// Measures batches, checks what comes back, and keeps it by pattern. Without phases it keeps magnitudes.
/// </summary>
internal sealed class ReadingLog(
    OptimiserSettings settings,
    LevelSet levels,
    Func<IReadOnlyList<Pattern>, CancellationToken, Task<Complex[][]>> measure
)
{
    private readonly Dictionary<Pattern, PatternReadings> _byPattern = [];
    private readonly List<PatternReadings> _entries = [];

    /// <summary>The readings of each pattern, in the order in which the patterns were first measured.</summary>
    public IReadOnlyList<PatternReadings> Entries => _entries;

    public int Count { get; private set; }

    public int Repeats => Count - _entries.Count;

    /// <summary>The real numbers in a reading.</summary>
    public int Components => settings.HasPhase ? 2 : 1;

    /// <summary>
    /// The power of the complex noise at a port, from repeated patterns. A magnitude shows half of it.
    /// </summary>
    public double NoisePower(int port) =>
        2 * _entries.Sum(entry => entry.Scatter[port]) / (Components * Math.Max(Repeats, 1));

    /// <returns>The batch's readings, by port and then by pattern.</returns>
    public async Task<Complex[][]> MeasureAsync(IReadOnlyList<byte[]> batch, CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        var patterns = batch.Select(levels.ToPattern).ToArray();
        var readings = await measure(patterns, cancellationToken).ConfigureAwait(false);
        Check(readings, patterns.Length);
        if (!settings.HasPhase)
        {
            readings = Array.ConvertAll(readings, port => Array.ConvertAll(port, value => (Complex)value.Magnitude));
        }

        foreach (var (index, pattern) in patterns.Index())
        {
            if (!_byPattern.TryGetValue(pattern, out var entry))
            {
                entry = new PatternReadings(batch[index], settings.Ports);
                _byPattern.Add(pattern, entry);
                _entries.Add(entry);
            }

            entry.Add(readings.Select(port => port[index]));
        }

        Count += patterns.Length;
        return readings;
    }

    private void Check(Complex[][] readings, int patterns)
    {
        if (readings.Length != settings.Ports)
        {
            throw new InputException(
                Invariant(
                    $"The optimiser got readings for {readings.Length} ports, and needs them for {settings.Ports}."
                )
            );
        }

        foreach (var (port, values) in readings.Index())
        {
            if (values.Length != patterns)
            {
                throw new InputException(
                    Invariant($"The optimiser got {values.Length} readings from port {port} for {patterns} patterns.")
                );
            }

            var bad = Array.FindIndex(values, value => !double.IsFinite(value.Power()));
            if (bad >= 0)
            {
                throw new InputException(
                    Invariant($"Reading {Count + bad + 1} from port {port} is {values[bad].Magnitude}; ")
                        + "the optimiser needs finite readings."
                );
            }
        }
    }
}
