using System.Numerics;
using Hil.Bench.Measuring;
using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Calibration.Results;

namespace Hil.Bench.Procedures;

/// <summary>
/// A running <see cref="SurfaceProcedure"/>'s access to the bench and the store. Make one call at a time.
/// </summary>
public sealed class ProcedureContext
{
    private readonly RunContext _context;

    internal ProcedureContext(RunContext context, ProcedureRequest request)
    {
        _context = context;
        Request = request;
        Recorder = new BatchRecorder(context, request.Station, request.Gate);
    }

    /// <summary>The options, the patterns and the surface.</summary>
    public ProcedureRequest Request { get; }

    /// <summary>The run that is being recorded.</summary>
    public StoredRun Run => _context.Run;

    /// <summary>The surface's calibration in force; null when it has none.</summary>
    public SurfaceCalibration? Calibration => Run.Calibration(Request.Station.Spec.Ap);

    /// <summary>About how many readings the whole run will take, for the progress bar.</summary>
    public long ExpectedReadings
    {
        get => Recorder.ExpectedReadings;
        set => Recorder.ExpectedReadings = value;
    }

    internal BatchRecorder Recorder { get; }

    /// <summary>
    /// Measures in blocks, from the list memory where the bench can. Each chunk is on the disk before it is given. The
    /// readings are S21 from a network analyser, and otherwise the root of milliwatts, or fractions of full scale where
    /// the scale is unknown.
    /// </summary>
    public IAsyncEnumerable<Chunk> MeasureAsync(PatternBatch batch, CancellationToken cancellationToken)
    {
        Request.Require(batch);
        return Recorder.MeasureAsync(batch, cancellationToken);
    }

    /// <summary>
    /// As <see cref="MeasureAsync"/>, in one array: the first pattern at every frequency, then the second, and so on.
    /// </summary>
    public async Task<Complex[]> ReadAsync(PatternBatch batch, CancellationToken cancellationToken)
    {
        var chunks = await MeasureAsync(batch, cancellationToken).ToArrayAsync(cancellationToken).ConfigureAwait(false);
        return [.. MeasuredRows.Of(chunks).Select(reading => reading.Value)];
    }

    /// <summary>Tells the user once, and keeps it for the report.</summary>
    public void Note(string text) => _context.Note(text);

    /// <summary>As <see cref="Note"/>, for a reason to doubt the result.</summary>
    public void Warn(string text) => _context.Note(text, warning: true);

    /// <summary>Keeps an object as JSON, for <see cref="StoredRun.Result"/>.</summary>
    public void SaveResult<T>(T result)
        where T : class => _context.Journal.SaveResult(result);
}
