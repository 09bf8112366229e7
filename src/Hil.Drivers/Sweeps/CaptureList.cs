using System.Numerics;
using Hil.Core.Surfaces;
using Hil.Drivers.Controllers;
using Hil.Drivers.Receivers;

namespace Hil.Drivers.Sweeps;

/// <summary>
/// Takes an IQ capture for each of many patterns, as one recording while the controller steps through its list.
/// </summary>
internal sealed class CaptureList
{
    /// <summary>Bounds one transfer, and what an interruption loses.</summary>
    private const int MostSamples = 500_000;

    private readonly ISurfaceController _controller;
    private readonly ListRunner _runner;
    private readonly ListPace _pace;
    private readonly int _samples;

    private CaptureList(IListController controller, IIqListReceiver receiver, int samples)
    {
        _controller = controller;
        _runner = new ListRunner(controller, receiver);
        _pace = receiver.CapturePaceWith(controller.Capabilities, samples);
        _samples = samples;
        var longestList = Math.Min(_pace.Longest, controller.Capabilities.ListCapacity);
        LargestBlock = Math.Max(1, Math.Min(longestList, MostSamples / samples));
    }

    public int LargestBlock { get; }

    /// <summary>The time of each pattern.</summary>
    public TimeSpan Step => _pace.Step;

    /// <summary>
    /// Null where either device cannot. The receiver must be configured, and both trigger leads wired.
    /// </summary>
    /// <param name="samples">In each pattern's capture.</param>
    public static CaptureList? TryCreate(ISurfaceController controller, IReceiver receiver, int samples) =>
        controller is IListController { Capabilities.ListCapacity: > 0 } board
        && receiver is IIqListReceiver { Capabilities.CanFollowList: true } recorder
            ? new CaptureList(board, recorder, samples)
            : null;

    /// <summary>The samples of each pattern.</summary>
    /// <param name="block">At most <see cref="LargestBlock"/> patterns.</param>
    public async Task<Complex[][]> CaptureAsync(Pattern[] block, CancellationToken cancellationToken)
    {
        Array.ForEach(block, pattern => _controller.Capabilities.Check(_controller.Name, pattern));
        var samples = await _runner
            .RepeatAsync(() => _runner.TryMeasureAsync(block, null, _pace, cancellationToken))
            .ConfigureAwait(false);
        return [.. samples.Chunk(_samples)];
    }
}
