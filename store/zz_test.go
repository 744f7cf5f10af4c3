package store_test
import ("testing";"time";"os";"github.com/jackc/pgx/v5/pgxpool";"example.com/matchday/store";"example.com/matchday/algo")
func TestZ(t *testing.T){ p,_:=pgxpool.New(t.Context(),os.Getenv("DEV")+"/city")
 for _,r:=range []int64{1,1,1,4,4,4} { b:=time.Now(); in,err:=store.Load(t.Context(),p,r); if err!=nil{t.Fatal(err)}; l:=time.Since(b); algo.Solve(t.Context(),in.Round,in.Options); t.Log(r,l,time.Since(b)-l)}
}
