using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Drivers.Receivers;

namespace Hil.Bench.Running;

/// <summary>
/// Keeps in a run's notes what each network analyser measures and with what error correction, and holds a resumed run
/// to the correction that it began with.
/// </summary>
internal sealed class CorrectionNotes : IDisposable
{
    private readonly List<(CorrectionMonitor Monitor, Action<CorrectionReport> Write)> _analysers = [];

    public CorrectionNotes(BenchSession session, RunJournal journal)
    {
        var notes = journal.Run.Notes();
        foreach (var analyser in session.OpenDevices.Select(open => open.Device).OfType<ICorrectingReceiver>())
        {
            var prefix = $"{analyser.Name}: ";
            var wasCorrected = notes
                .Where(note => note.Text.StartsWith(prefix, StringComparison.Ordinal))
                .Select(note => CorrectionReport.IsCorrectedIn(note.Text))
                .FirstOrDefault(isCorrected => isCorrected is not null);
            void Write(CorrectionReport report) => journal.Add(new RunNote(prefix + report, report.IsDropped));

            analyser.Correction.Begin(wasCorrected);
            analyser.Correction.Changed += Write;
            _analysers.Add((analyser.Correction, Write));
        }
    }

    public void Dispose()
    {
        foreach (var (monitor, write) in _analysers)
        {
            monitor.Changed -= write;
            monitor.Begin(expected: null);
        }
    }
}
