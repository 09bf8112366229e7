using System.Runtime.CompilerServices;

namespace Hil.Testing;

internal static class Eventually
{
    public static Task TrueAsync(
        Func<bool> condition,
        [CallerArgumentExpression(nameof(condition))] string what = null
    ) => TrueAsync(() => Task.FromResult(condition()), what);

    /// <summary>Polls until the condition holds. The deadline only ends a test that would otherwise hang.</summary>
    public static async Task TrueAsync(
        Func<Task<bool>> condition,
        [CallerArgumentExpression(nameof(condition))] string what = null
    )
    {
        for (var end = Environment.TickCount64 + 120_000; !await condition(); await Task.Delay(10))
        {
            Assert.True(Environment.TickCount64 < end, $"Never true: {what}");
        }
    }
}
