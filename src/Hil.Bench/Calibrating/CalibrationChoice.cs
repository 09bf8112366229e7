using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Calibration.Results;
using Hil.Core.Input;

namespace Hil.Bench.Calibrating;

/// <summary>Chooses the calibration of each station, from the store or from the bench file.</summary>
internal sealed class CalibrationChoice(BenchSession session, RunStore store)
{
    private readonly Lazy<IReadOnlyList<IndexedCalibration>> _stored = new(() => CalibrationIndex.NewestFirst(store));

    /// <summary>Why stored calibrations of these devices were passed over.</summary>
    public List<string> Refusals { get; } = [];

    /// <summary>The bench file's, with those of a run in their place.</summary>
    /// <param name="runId">
    /// A run, <c>latest</c> for the newest measured on each device, or null for the bench file's alone.
    /// </param>
    /// <exception cref="InputException">One belongs to something else, or the store has none that fits.</exception>
    public Dictionary<int, SurfaceCalibration> Named(string? runId)
    {
        var run = runId is null ? null : store.GetCalibrated(runId);
        var stored = ByAp(station =>
            runId == RunStore.Latest ? Newest(station) : Checked(run?.Calibration(station.Spec.Ap), station)
        );
        if (runId == RunStore.Latest && stored.Count == 0)
        {
            // The newest of all then says whose it is.
            var newest = _stored.Value[0];
            Fitting(
                newest,
                session.Stations.FirstOrDefault(station => station.Spec.Ap == newest.Ap) ?? session.Stations[0]
            );
            throw new InputException($"{store.Folder}: no calibration fits this bench. {Refusals.FirstOrDefault()}");
        }

        return ByAp(station => stored.GetValueOrDefault(station.Spec.Ap) ?? OfBenchFile(station));
    }

    /// <summary>For each station the bench file's, or else the newest measured on its device, or else none.</summary>
    public Dictionary<int, SurfaceCalibration> Default() => ByAp(Default);

    /// <inheritdoc cref="Default()"/>
    public SurfaceCalibration? Default(Station station) => OfBenchFile(station) ?? Newest(station);

    /// <summary>Its own warnings, and one if it failed its last check.</summary>
    public static IEnumerable<string> Doubts(RunStore store, SurfaceCalibration calibration) =>
        calibration.Warnings.Append(FailedCheck(store, calibration)).OfType<string>();

    private static string? FailedCheck(RunStore store, SurfaceCalibration calibration)
    {
        foreach (var (run, ap) in CalibrationIndex.ChecksOf(store, CalibrationFile.ToJson(calibration)))
        {
            if (run.Result<CheckResult>()?.Holds.TryGetValue(ap, out var holds) == true)
            {
                return holds ? null : $"its calibration failed the check of run {run.Id}; calibrate again.";
            }
        }

        return null;
    }

    private static SurfaceCalibration? Checked(SurfaceCalibration? calibration, Station station) =>
        calibration is null ? null : StoredCalibrations.RequireFits(calibration, station);

    private Dictionary<int, SurfaceCalibration> ByAp(Func<Station, SurfaceCalibration?> choose)
    {
        var chosen = new Dictionary<int, SurfaceCalibration>();
        foreach (var station in session.Stations)
        {
            if (choose(station) is { } calibration)
            {
                chosen[station.Spec.Ap] = calibration;
            }
        }

        return chosen;
    }

    private SurfaceCalibration? OfBenchFile(Station station) =>
        station.Spec.CalibrationFile is { } file
            ? Checked(CalibrationFile.Read(session.Bench.Beside(file)), station)
            : null;

    private SurfaceCalibration? Newest(Station station)
    {
        // Where an identity does not tell the boards apart, only the AP's number can.
        var device = StoredCalibrations.DeviceOf(station);
        var isUnique = session.Stations.Count(other => StoredCalibrations.DeviceOf(other) == device) == 1;
        bool IsOwn(IndexedCalibration entry) =>
            entry.Ap == station.Spec.Ap ? (entry.Device ?? device) == device : isUnique && entry.Device == device;
        return _stored
            .Value.Where(IsOwn)
            .Select(entry => Fitting(entry, station))
            .FirstOrDefault(found => found is not null);
    }

    private SurfaceCalibration? Fitting(IndexedCalibration entry, Station station)
    {
        try
        {
            return Checked(entry.Run.Calibration(entry.Ap), station);
        }
        catch (InputException refusal)
        {
            Refusals.Add(refusal.Message);
            return null;
        }
    }
}
