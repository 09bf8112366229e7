using System.Collections.Concurrent;
using Hil.Bench.Calibrating;
using Hil.Bench.Files;
using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Calibration.Results;
using Hil.Drivers;
using Microsoft.Extensions.Logging;

namespace Hil.Bench.Running;

/// <summary>What the procedures of one run share, and which stations are still in it.</summary>
internal sealed class RunContext(
    BenchSession session,
    RunSettings settings,
    RunJournal journal,
    ILogger logger,
    IProgress<RunProgress>? progress
)
{
    private readonly ConcurrentDictionary<Station, DeviceException> _dropped = new();
    private readonly ConcurrentDictionary<string, bool> _notesGiven = new();

    public BenchSession Session => session;

    public BenchFile Bench => session.Bench;

    public RunSettings Settings => settings;

    public RunJournal Journal => journal;

    public StoredRun Run => journal.Run;

    public ILogger Logger => logger;

    /// <summary>The stations that have not been dropped after a device's failure.</summary>
    public IEnumerable<Station> ActiveStations => session.Stations.Where(station => !_dropped.ContainsKey(station));

    public IReadOnlyList<int> DroppedAps => [.. _dropped.Keys.SelectMany(station => station.Spec.Aps).Order()];

    /// <summary>Why the dropped station with the lowest AP was dropped; null while none is.</summary>
    public DeviceException? FirstFault =>
        _dropped.OrderBy(entry => entry.Key.Spec.Ap).Select(entry => entry.Value).FirstOrDefault();

    public void Report(RunProgress step) => progress?.Report(step);

    /// <summary>Tells the user once, and keeps it for the report.</summary>
    public void Note(string text, bool warning = false)
    {
        if (_notesGiven.TryAdd(text, true))
        {
            logger.Log(warning ? LogLevel.Warning : LogLevel.Information, "{Note}", text);
            journal.Add(new RunNote(text, warning));
        }
    }

    /// <summary>The station's calibration, after telling the user of every reason to doubt it.</summary>
    public SurfaceCalibration? UseCalibration(Station station)
    {
        if (Run.Calibration(station.Spec.Ap) is not { } calibration)
        {
            return null;
        }

        foreach (var warning in CalibrationChoice.Doubts(Run.Store, calibration))
        {
            Note($"{station.Spec.Name}: {warning}", warning: true);
        }

        return calibration;
    }

    /// <summary>
    /// Drives the stations side by side. One whose device fails is dropped; any other failure stops them all.
    /// </summary>
    public async Task ForEachAsync(
        IEnumerable<Station> stations,
        Func<Station, CancellationToken, Task> work,
        CancellationToken cancellationToken
    )
    {
        using var stopAll = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        async Task WorkOrStopAllAsync(Station station)
        {
            try
            {
                await WorkOrDropAsync(station, work, stopAll.Token).ConfigureAwait(false);
            }
            catch
            {
                await stopAll.CancelAsync().ConfigureAwait(false);
                throw;
            }
        }

        // The list is fixed first, since a station may be dropped as soon as its work starts.
        var chosen = stations.ToArray();
        var tasks = chosen.Select(station => Task.Run(() => WorkOrStopAllAsync(station), stopAll.Token));
        await Task.WhenAll(tasks).ConfigureAwait(false);

        if (!ActiveStations.Any())
        {
            throw FirstFault!;
        }
    }

    private async Task WorkOrDropAsync(
        Station station,
        Func<Station, CancellationToken, Task> work,
        CancellationToken cancellationToken
    )
    {
        try
        {
            await work(station, cancellationToken).ConfigureAwait(false);
        }
        catch (DeviceException fault)
        {
            _dropped[station] = fault;
            if (ActiveStations.Any())
            {
                Note($"{station.Spec.Name} is dropped, and the others go on. {fault.Message}", warning: true);

                // A generator that another station shares may be in use there by now.
                var unshared = station.Devices.Except(ActiveStations.SelectMany(other => other.Devices));
                await session.MakeSafeAsync(unshared).ConfigureAwait(false);
            }
        }
    }
}
