using System.Numerics;
using Hil.Bench.Files;
using Hil.Bench.Measuring;
using Hil.Bench.Store;
using Hil.Calibration.Fitting;
using Hil.Calibration.Measurements;
using Hil.Calibration.Plans;
using Hil.Calibration.Results;
using Hil.Core.Input;
using Hil.Core.Kernels;
using Hil.Core.Surfaces;
using Hil.Drivers;
using static System.FormattableString;

namespace Hil.Bench.Calibrating;

/// <summary>
/// A run's calibration readings, ready to be fitted. The live fit reads them from the store too, so a later one sees
/// the same.
/// </summary>
public static class StoredMeasurements
{
    /// <summary>
    /// With drift taken out and the reference patterns left out. An interrupted run gives what it has.
    /// </summary>
    /// <exception cref="InputException">The run has no calibration readings of this AP.</exception>
    public static MeasurementSet Of(StoredRun run, int ap) => Of(run, ap, BenchFile.Of(run));

    /// <param name="bench">The run's own.</param>
    internal static MeasurementSet Of(StoredRun run, int ap, BenchFile bench)
    {
        var chunks = WithoutPauseDrift(run, ap).ToArray();
        if (chunks.Length == 0 && MeasuredRows.ApOf(run) == ap)
        {
            return OfSurfaceProcedure(run, ap, bench);
        }

        if (chunks.Length == 0)
        {
            var aps = run.Groups().Where(group => group.Phase == Phase.Calibration).Select(group => group.Ap).ToArray();
            var measured = aps.Length == 0 ? "none" : string.Join(", ", aps);
            throw new InputException(
                Invariant($"Run {run.Id} has no calibration readings of AP {ap}; it has them for {measured}.")
            );
        }

        var corrected = DriftCorrection.Apply(
            [.. chunks.Select(chunk => (BlockOf(chunk), chunk.Readings))],
            chunks[0].Coherence
        );
        return corrected.AtDistance(bench.SourceDistance) with
        {
            Source = Invariant($"AP {ap} of run {run.Id}"),
            Mount = bench.StationOf(ap).Mount,
            Conditions = UnitConditions(run, ap, bench),
        };
    }

    /// <summary>
    /// Fits them again, without hardware. The result belongs to the controller that the run measured.
    /// </summary>
    /// <param name="surface">Default: the run's own.</param>
    public static SurfaceCalibration Refit(
        StoredRun run,
        int ap,
        Surface? surface,
        FitSettings settings,
        CancellationToken cancellationToken
    )
    {
        var bench = BenchFile.Of(run);
        var measurements = Of(run, ap, bench);
        var station = bench.StationOf(ap);
        var controller = run.Devices().Single(device => device.Name == station.Devices[DeviceKind.Controller].Name);
        return Calibrator.Fit(measurements, surface ?? station.Surface, settings, cancellationToken) with
        {
            Device = StoredCalibrations.DeviceOf(controller.Identity),
            Time = run.Summary().Started,
            Conditions = run.Calibration(ap)?.Conditions
                ?? new Dictionary<string, string>(measurements.Conditions)
                {
                    [StoredCalibrations.PinMapConditionKey] = StoredCalibrations.DescribePinMap(station.PinMap),
                },
        };
    }

    /// <summary>
    /// The blocks at the gain and phase of the first. A block's own references cannot do this, since a later direction
    /// has none to compare with.
    /// </summary>
    private static IEnumerable<Chunk> WithoutPauseDrift(StoredRun run, int ap)
    {
        var references = run.Chunks(Phase.Reference, ap).ToLookup(chunk => chunk.Key.Step);
        Chunk? last = null;
        var drift = Complex.One;
        foreach (var chunk in run.Chunks(Phase.Calibration, ap))
        {
            var afterPause = references[chunk.Key.Step].LastOrDefault();
            if (
                last is not null
                && afterPause is not null
                && PauseDrift.Between(last, afterPause) is { IsSignificant: true } pause
            )
            {
                drift *= pause.Ratio;
            }

            last = chunk;
            yield return chunk with
            {
                Readings = [.. chunk.Readings.Select(z => z / drift)],
            };
        }
    }

    /// <summary>
    /// The readings of a run such as <c>hil measure</c>. They have no references, so no drift is taken out.
    /// </summary>
    private static MeasurementSet OfSurfaceProcedure(StoredRun run, int ap, BenchFile bench)
    {
        var station = bench.StationOf(ap);
        var source = Invariant($"AP {ap} of run {run.Id}");
        MeasurementSet.RequireSize(
            source,
            run.Groups().Single(group => group.Phase == Phase.Measurement).Readings,
            station.Surface.ElementCount
        );
        var chunks = MeasuredRows
            .ChunksOf(run)
            .Where(chunk => (chunk.Port ?? station.CalibrationPort) == station.CalibrationPort)
            .ToArray();
        var readings = new MeasurementSet([.. MeasuredRows.Of(chunks)], chunks.All(chunk => chunk.HasPhase));
        return readings.AtDistance(bench.SourceDistance) with
        {
            Source = source,
            Mount = station.Mount,
            Conditions = UnitConditions(run, ap, bench),
        };
    }

    private static Dictionary<string, string> UnitConditions(StoredRun run, int ap, BenchFile bench) =>
        PowerUnit.ConditionsFor(new ReadingUnits(run, bench).PowerUnitOf(ap));

    /// <summary>A block starts with its reference, and every repeat of that pattern serves as one.</summary>
    private static PlanBlock BlockOf(Chunk chunk) =>
        new(
            chunk.Direction ?? Direction.Broadside,
            chunk.Frequency,
            chunk.Patterns,
            [.. Enumerable.Range(0, chunk.Patterns.Count).Where(i => chunk.Patterns[i].Equals(chunk.Patterns[0]))]
        );
}
