using System.IO.Hashing;
using System.Numerics;
using System.Text;
using MathNet.Numerics.Random;

namespace Hil.Core.Randomness;

/// <summary>
/// Independent, repeatable random streams, so that no result depends on the order in which threads draw.
/// </summary>
internal static class SeededRandom
{
    /// <summary>The stream that belongs to one purpose and one index under a seed. Not thread-safe.</summary>
    public static Random Create(int seed, string purpose, long index = 0)
    {
        var key = Encoding.UTF8.GetBytes(FormattableString.Invariant($"{seed}/{purpose}/{index}"));
        return new Xoshiro256StarStar((int)XxHash32.HashToUInt32(key), threadSafe: false);
    }

    public static double NextUniform(this Random random, double min, double max) =>
        min + ((max - min) * random.NextDouble());

    public static double NextGaussian(this Random random) => random.NextComplexGaussian(2).Real;

    /// <summary>Circular Gaussian noise of the given mean power, by Marsaglia's polar method.</summary>
    public static Complex NextComplexGaussian(this Random random, double power = 1)
    {
        while (true)
        {
            var x = random.NextUniform(-1, 1);
            var y = random.NextUniform(-1, 1);
            var squaredRadius = (x * x) + (y * y);
            if (squaredRadius is > 0 and < 1)
            {
                return new Complex(x, y) * Math.Sqrt(-power * Math.Log(squaredRadius) / squaredRadius);
            }
        }
    }
}
