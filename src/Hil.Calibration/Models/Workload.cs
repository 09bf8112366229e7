namespace Hil.Calibration.Models;

/// <summary>The threads that a fit may use, and the arithmetic that it has done. Counting that instead of seconds keeps a fit the same on every machine.</summary>
internal sealed class Workload(ParallelOptions parallel)
{
    private long _done;

    public ParallelOptions Parallel => parallel;

    /// <summary>In multiply-adds of a matrix product, or their worth in time.</summary>
    public double Done => Interlocked.Read(ref _done);

    public void Add(double multiplyAdds) => Interlocked.Add(ref _done, (long)multiplyAdds);
}
