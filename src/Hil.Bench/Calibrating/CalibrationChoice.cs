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

    /// <summary>The calibration of each AP: the named run's where it has one, or else the bench file's.</summary>
    /// <param name="runId">
    /// A run, <c>latest</c> for the newest measured on each device, or null for the bench file's alone.
    /// </param>
    /// <exception cref="InputException">One belongs to something else, or the store has none that fits.</exception>
    public Dictionary<int, SurfaceCalibration> Named(string? runId)
    {
        var run = runId is null ? null : store.GetCalibrated(runId);
        var stored = ByAp(station =>
            runId == RunStore.Latest ? Newest(station) : RequireMatch(run?.Calibration(station.Spec.Ap), station)
        );
        if (runId == RunStore.Latest && stored.Count == 0)
        {
            // Trying the newest of all adds a refusal that says which device it belongs to.
            var newest = _stored.Value[0];
            var sameAp = session.Stations.FirstOrDefault(station => station.Spec.Ap == newest.Ap);
            MatchOrNoteRefusal(newest, sameAp ?? session.Stations[0]);
            throw new InputException($"{store.Folder}: no calibration fits this bench. {Refusals.FirstOrDefault()}");
        }

        return ByAp(station => stored.GetValueOrDefault(station.Spec.Ap) ?? OfBenchFile(station));
    }

    /// <summary>For each station the bench file's, or else the newest measured on its device, or else none.</summary>
    public Dictionary<int, SurfaceCalibration> Default() => ByAp(Default);

    /// <inheritdoc cref="Default()"/>
    public SurfaceCalibration? Default(Station station) => OfBenchFile(station) ?? Newest(station);

    /// <summary>The calibration's own warnings, and one more if it failed its last check.</summary>
    public static IEnumerable<string> Doubts(RunStore store, SurfaceCalibration calibration) =>
        calibration.Warnings.Append(FailedCheckWarning(store, calibration)).OfType<string>();

    private static string? FailedCheckWarning(RunStore store, SurfaceCalibration calibration)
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

    private static SurfaceCalibration? RequireMatch(SurfaceCalibration? calibration, Station station) =>
        calibration is null ? null : StoredCalibrations.RequireMatches(calibration, station);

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
            ? RequireMatch(CalibrationFile.Read(session.Bench.Beside(file)), station)
            : null;

    private SurfaceCalibration? Newest(Station station)
    {
        // Where an identity does not tell the boards apart, only the AP's number can.
        var device = StoredCalibrations.DeviceOf(station);
        var isUnique = session.Stations.Count(other => StoredCalibrations.DeviceOf(other) == device) == 1;
        bool IsOwn(IndexedCalibration entry)
        {
            if (entry.Ap == station.Spec.Ap)
            {
                return entry.Device is null || entry.Device == device;
            }

            return isUnique && entry.Device == device;
        }

        return _stored
            .Value.Where(IsOwn)
            .Select(entry => MatchOrNoteRefusal(entry, station))
            .FirstOrDefault(found => found is not null);
    }

    private SurfaceCalibration? MatchOrNoteRefusal(IndexedCalibration entry, Station station)
    {
        try
        {
            return RequireMatch(entry.Run.Calibration(entry.Ap), station);
        }
        catch (InputException refusal)
        {
            Refusals.Add(refusal.Message);
            return null;
        }
    }
}
