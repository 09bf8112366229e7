using System.Numerics;

namespace Hil.Calibration.Models;

/// <summary>
/// Arrays with one value for each element, which a thread reuses from one reading to the next. A fit evaluates so many
/// readings that new arrays for each would cost a quarter of its time.
/// </summary>
internal sealed class ElementBuffers(int elements)
{
    [ThreadStatic]
    private static ElementBuffers? _ofThisThread;

    /// <summary>For <see cref="ElementWaves.Responses"/>.</summary>
    public Complex[] Responses { get; } = new Complex[elements];

    /// <summary>For <see cref="ElementWaves.Weights"/>.</summary>
    public Complex[] Weights { get; } = new Complex[elements];

    /// <summary>For any intermediate product.</summary>
    public Complex[] Products { get; } = new Complex[elements];

    /// <summary>The calling thread's buffers. Its next reading overwrites them.</summary>
    public static ElementBuffers OfThisThread(int elements)
    {
        if (_ofThisThread?.Responses.Length != elements)
        {
            _ofThisThread = new ElementBuffers(elements);
        }

        return _ofThisThread;
    }
}
