namespace Hil.Association.Tests;

public class FloatSpansTests
{
    // Whole numbers, so that every sum is exact. The lengths lie on both sides of each vector width.
    [Fact]
    public void Each_operation_agrees_with_its_formula_at_every_length_and_in_place()
    {
        var random = new Random(1);
        for (var length = 0; length <= 35; length++)
        {
            float[] a = [.. Enumerable.Range(0, length).Select(_ => (float)random.Next(-99, 100))];
            float[] b = [.. Enumerable.Range(0, length).Select(_ => (float)random.Next(-99, 100))];
            float[] InPlace(Action<float[]> operation)
            {
                float[] result = [.. a];
                operation(result);
                return result;
            }

            Assert.Equal(b, InPlace(x => FloatSpans.Narrow([.. b.Select(y => (double)y)], x)));
            Assert.Equal(a.Zip(b, (x, y) => x * y).Sum(), FloatSpans.Dot(a, b));
            Assert.Equal(a.Zip(b, (x, y) => x + y), InPlace(x => FloatSpans.Add(x, b, x)));
            Assert.Equal(a.Zip(b, (x, y) => x - y), InPlace(x => FloatSpans.Subtract(x, b, x)));
            Assert.Equal(a.Zip(b, (x, y) => x * y), InPlace(x => FloatSpans.Multiply(x, b, x)));
            Assert.Equal(a.Select(x => 3 * x), InPlace(x => FloatSpans.Multiply(x, 3, x)));
            Assert.Equal(a.Zip(b, (x, y) => (3 * x) + y), InPlace(x => FloatSpans.MultiplyAdd(x, 3, b, x)));
        }
    }
}
